#!/usr/bin/env bash
# Fetches the independent tools that the API tests use into tests/api/node_modules, unless they are there.
set -euo pipefail
cd "$(dirname "$0")/../tests/api"

[[ node_modules/.package-lock.json -nt package-lock.json ]] || npm ci --no-audit --no-fund --ignore-scripts --silent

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
