#!/usr/bin/env bash
# Fetches the tools that the tests and linters use, unless they are there.
set -euo pipefail
cd "$(dirname "$0")/../tests/api"

for folder in . ../browser ../../server/web; do
    [[ $folder/node_modules/.package-lock.json -nt $folder/package-lock.json ]] ||
        (cd "$folder" && npm ci --no-audit --no-fund --ignore-scripts --silent)
done

# unpack PACKAGE FILE: installing these packages would start a server, so only the program is taken.
unpack() (
    name=$(basename "$2")
    [[ ! -x node_modules/.bin/$name ]] || return 0
    scratch=$(mktemp -d)
    trap 'rm -rf "$scratch"' EXIT
    chmod 777 "$scratch"
    lists=(-qq -o "Dir::State::Lists=$scratch" -o "Dir::Cache=$scratch" -o Debug::NoLocking=1)
    apt-get "${lists[@]}" update
    (cd "$scratch" && apt-get "${lists[@]}" download "$1")
    dpkg-deb --fsys-tarfile "$scratch/$1"_*.deb | tar -xO ".$2" >"$scratch/$name"
    install "$scratch/$name" node_modules/.bin/
)

unpack prometheus /usr/bin/promtool
unpack nginx /usr/sbin/nginx
