#!/usr/bin/env bash
# Fetches the tools that the tests and linters use, unless they are there.
set -euo pipefail
cd "$(dirname "$0")/../tests/api"

for folder in . ../browser ../../server/web; do
    [[ $folder/node_modules/.package-lock.json -nt $folder/package-lock.json ]] ||
        (cd "$folder" && npm ci --no-audit --no-fund --ignore-scripts --silent)
done

# Installing Debian's prometheus would start a server, so promtool is only unpacked from it.
if ! command -v promtool >/dev/null && [[ ! -x node_modules/.bin/promtool ]]; then
    scratch=$(mktemp -d)
    trap 'rm -rf "$scratch"' EXIT
    chmod 777 "$scratch"
    lists=(-qq -o "Dir::State::Lists=$scratch" -o "Dir::Cache=$scratch" -o Debug::NoLocking=1)
    apt-get "${lists[@]}" update
    (cd "$scratch" && apt-get "${lists[@]}" download prometheus)
    dpkg-deb --fsys-tarfile "$scratch"/prometheus_*.deb | tar -xO ./usr/bin/promtool >"$scratch/promtool"
    install "$scratch/promtool" node_modules/.bin/
fi
