#!/usr/bin/env bash
# Builds docker/Dockerfile, and has the image plan a job, answer its health check and stop.
set -euo pipefail
cd "$(dirname "$0")/../.."
source tests/install/bare_root.sh

make_base
buildah bud --pull-never --build-arg BASE=bare-debian --file docker/Dockerfile --tag sawplan . >"$work/built" 2>&1 ||
    fail "the image does not build: $(tail -30 "$work/built")"
container=$(buildah from --pull-never sawplan)
root=$(buildah mount "$container")

# The words of the image's own command and health check.
words() {
    buildah inspect --type image sawplan | jq -r ".Docker.config | ($1)[]"
}
mapfile -t command < <(words '.Entrypoint + .Cmd')
mapfile -t health < <(words '.Healthcheck.Test[1:]')

# buildah has no read-only root. These folders are all that the user could write in besides the volume.
install -d -o 10001 -g 10001 "$work/data" "$work/empty"
mounts=(--volume "$work/data:/data")
while read -r folder; do
    mounts+=(--volume "$work/empty:/$folder:ro")
done < <(find "$root" -type d -perm -o+w -printf '%P\n')

inside() {
    buildah run "${mounts[@]}" --env "SAWPLAN_LISTEN=$listen" --env SAWPLAN_NO_AUTH=1 "$container" -- "$@"
}

start() {
    listen=127.0.0.1:0
    : >"$work/log"
    # shellcheck disable=SC2016
    inside sh -c 'echo $$ >/data/pid && exec "$@"' sh "${command[@]}" </dev/null >>"$work/log" 2>&1 &
    runner=$!
    until listen=$(grep -oPm1 'listening on http://\K[^"]*' "$work/log"); do
        kill -0 "$runner" || fail "the server did not start: $(cat "$work/log")"
        sleep 0.1
    done
    running=$(cat "$work/data/pid")
}

stop() {
    kill -TERM "$running"
    running=
    wait "$runner" || fail "SIGTERM did not end the server cleanly: $(cat "$work/log")"
}

request() {
    curl --silent --show-error --fail --noproxy '*' --header 'Prefer: wait=120' "${@:2}" "http://$listen$1"
}

start
[[ $(stat -c %u "/proc/$running") == 10001 ]] || fail "the server does not run as user 10001"
inside "${health[@]}" || fail "the health check fails"
job=$(request /v1/jobs --form job=@examples/statue.json --form target=@examples/statue.stl | jq -r .links.self)
program=$(request "$job/gcode")
grep -q '^G1 ' <<<"$program" || fail "the program has no cut"
stop
! inside "${health[@]}" 2>/dev/null || fail "the health check passes with no server"
start
[[ $(request "$job/gcode") == "$program" ]] || fail "the volume did not keep the job"
stop
echo "The image, of $(du -sm "$root" | cut -f1) MB, planned $(grep -c '^(cut ' <<<"$program") cuts and kept them."
