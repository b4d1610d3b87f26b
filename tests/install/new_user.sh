#!/usr/bin/env bash
# On a bare Debian 12, clones the last commit and runs the README's commands. On another, installs the package.
set -euo pipefail
cd "$(dirname "$0")/../.."
source tests/install/bare_root.sh

make_base
git clone --quiet --bare --no-local . "$work/sawplan.git"
mkdir "$work/handover"

# in_bare_root: runs standard input in a root of its own.
in_bare_root() {
    cat >"$work/steps"
    buildah run --volume "$work/sawplan.git:/sawplan.git:ro" --volume "$work/handover:/handover" \
        --volume "$work/steps:/steps:ro" --env DEBIAN_FRONTEND=noninteractive \
        "$(buildah from --pull-never bare-debian)" -- bash -euxo pipefail /steps </dev/null
}

in_bare_root <<'STEPS'
apt-get -qq update
apt-get -qq install --no-install-recommends git >/dev/null
git clone --quiet file:///sawplan.git /root/sawplan
cd /root/sawplan
./dev run --once
./dev package
cp build/sawplan_*.deb scripts/demo.sh /handover
cmake --install build >/dev/null
./dev test
cd /
rm -r /root/sawplan
examples=/usr/local/share/doc/sawplan/examples
sawplan plan $examples/statue.json --target $examples/statue.stl --out /tmp/out
STEPS

in_bare_root <<'STEPS'
apt-get -qq update
apt-get -qq install --no-install-recommends /handover/sawplan_*.deb >/dev/null
examples=/usr/share/doc/sawplan/examples
runuser -u sawplan -- sawplan plan $examples/statue.json --target $examples/statue.stl --out /tmp/out
apt-get -qq install --no-install-recommends curl jq gcc libc6-dev \
    $(dpkg-query -Wf '${Suggests}' sawplan | tr -d ,) >/dev/null
mkdir /tmp/scripts
cp /handover/demo.sh /tmp/scripts
ln -s $examples /tmp/examples
runuser -u sawplan -- /tmp/scripts/demo.sh sawplan --once
gcc -o /tmp/sphere $examples/plan_sphere.c $(pkg-config --cflags --libs sawplan)
/tmp/sphere | grep -c '^(cut '
apt-get -qq purge sawplan >/dev/null
STEPS
echo "The clone and the package both work on a bare Debian."
