#!/usr/bin/env bash
# Starts a server, posts the example job and prints its cuts. With --once it then stops the server.
# Usage: scripts/demo.sh BINARY [--once]
set -euo pipefail

binary=$1
once=${2:-}
examples=$(dirname "$0")/../examples
scratch=$(mktemp -d)
server=

fail() {
    echo "$1" >&2
    cat "$scratch/log" >&2
    exit 1
}

clean_up() {
    if [[ $server ]]; then
        kill "$server" 2>/dev/null || true
        wait "$server" || true
    fi
    rm -rf "$scratch"
}
trap clean_up EXIT

request() {
    curl --silent --show-error --fail-with-body --noproxy '*' --header 'Prefer: wait=30' "$@"
}

start_server() {
    touch "$scratch/log"
    "$binary" serve --listen "$1" --data "$2" >"$scratch/log" 2>&1 &
    server=$!
    until url=$(grep -om1 'listening on http://[^ "]*' "$scratch/log"); do
        kill -0 "$server" 2>/dev/null || fail "The server did not start. SAWPLAN_LISTEN chooses its address."
        sleep 0.1
    done
    url=${url#listening on }
}

plan_example() {
    local status
    status=$(request --form "job=@$examples/statue.json;type=application/json" \
        --form "target=@$examples/statue.stl" "$url/v1/jobs") || fail "The example was refused: $status"
    job=$url/v1/jobs/$(jq -r .id <<<"$status")
    while [[ $(jq -r .state <<<"$status") =~ ^(queued|running)$ ]]; do
        status=$(request "$job")
    done
    [[ $(jq -r .state <<<"$status") == succeeded ]] || fail "The example failed: $status"
}

print_cuts() {
    request --output "$scratch/plan.json" "$job/plan"
    [[ $(jq .totals.cuts "$scratch/plan.json") -gt 0 ]] || fail "The example's plan has no cuts."
    printf '\n%4s %7s %9s %9s %10s %8s\n' cut tilt rotation 'width mm' 'offcut kg' minutes
    jq -r '[.operations[].cuts[]] | to_entries[]
           | [.key + 1, (.value | .tilt_deg, .rotation_deg, .width_mm, .offcut_kg, .cutting_min)] | @tsv' \
        "$scratch/plan.json" | LC_ALL=C xargs -L1 printf '%4d %7.1f %9.1f %9.1f %10.2f %8.2f\n'
    jq -r '.totals | "\n\(.cuts) cuts clear \(.cleared * 100 | round) % of the waste in \(.cycle_min | round) min,"
           + " where milling would take \(.milling.minutes | round). They leave \(.excess_mm3 / 1e6 | round) L:"
           + " with that milled, the figure is in shape after \(.to_shape_min | round) min.\n"' "$scratch/plan.json"
}

if [[ $once ]]; then
    start_server 127.0.0.1:0 "$scratch/data"
else
    start_server "${SAWPLAN_LISTEN:-127.0.0.1:8080}" "${SAWPLAN_DATA:-sawplan-data}"
fi
plan_example
print_cuts

if [[ $once ]]; then
    echo "The server at $url answered, and is stopped again."
    kill "$server"
else
    printf '%-8s %s\n' page "$url/#/jobs/${job##*/}" plan "$job/plan" G-code "$job/gcode" API "$url/openapi.yaml"
    echo "Serving on $url. Ctrl-C stops it."
fi
# A sanitizer reports leaks through the exit status, so that is checked too.
exit_status=0
wait "$server" || exit_status=$?
server=
((exit_status == 0)) || fail "The server ended with status $exit_status."
