#!/usr/bin/env bash
# Installs the Debian packages that the named groups need and that are missing.
# Usage: scripts/packages.sh GROUP...     (build, runtime, run, package, roots, test, lint, bench, fuzz)
set -euo pipefail

packages_of() {
    case $1 in
    build)
        command -v npm >/dev/null || echo nodejs npm
        echo gcc libc6-dev cmake ninja-build pkgconf \
            libcjson-dev libcurl4-gnutls-dev libexpat1-dev libgeos-dev libgnutls28-dev libmicrohttpd-dev libqhull-dev \
            libpq-dev libsqlite3-dev libuv1-dev libzip-dev zlib1g-dev
        ;;
    runtime) # the shared libraries of `build`, for an image with no compiler
        echo ca-certificates libcjson1 libcurl3-gnutls libexpat1 libgeos-c1v5 libgnutls30 libmicrohttpd12 libqhull-r8.0 \
            libpq5 libsqlite3-0 libuv1 libzip4 zlib1g
        ;;
    package) echo dpkg-dev file ;;
    roots) echo buildah git mmdebstrap ;;
    run) echo curl jq ;;
    test) # linuxcnc-uspace holds rs274
        echo chromium fonts-dejavu-core postgresql
        echo libcmocka-dev linuxcnc-uspace openssl python3-jsonschema python3-numpy python3-pytest \
            python3-pytest-xdist python3-requests python3-scipy python3-shapely python3-yaml
        ;;
    lint) echo clang clang-format clang-tidy flake8 jq libcmocka-dev mypy shellcheck ;;
    bench) echo g++ libassimp-dev postgresql python3-numpy time voro++-dev wrk ;;
    fuzz) echo clang libclang-rt-14-dev ;;
    *)
        echo "$0: there is no package group '$1'" >&2
        return 2
        ;;
    esac
}

is_installed() {
    dpkg-query --show --showformat='${db:Status-Status}\n' "$1" 2>/dev/null | grep -qx installed
}

wanted=$(for group in "$@"; do packages_of "$group" || exit; done | tr ' ' '\n' | sort -u)

if ! command -v apt-get >/dev/null; then
    echo "This system has no apt-get. Going on as if it had these Debian packages: ${wanted//$'\n'/ }" >&2
    exit 0
fi

missing=()
for package in $wanted; do
    is_installed "$package" || missing+=("$package")
done
((${#missing[@]})) || exit 0

as_root=()
if ((EUID == 0)); then
    echo "Installing: ${missing[*]}"
elif command -v sudo >/dev/null; then
    echo "Installing with sudo: ${missing[*]}"
    as_root=(sudo)
else
    echo "Packages are missing and there is no sudo. As root, run: apt-get install ${missing[*]}" >&2
    exit 1
fi

apt=("${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=300)
"${apt[@]}" update
"${apt[@]}" install --yes --no-install-recommends -o Dpkg::Use-Pty=0 "${missing[@]}" >/dev/null
