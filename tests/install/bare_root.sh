# shellcheck shell=bash
# Sourced by the tests that start from a bare Debian 12. They need root, and no container engine.

((EUID == 0)) || {
    echo "This test needs root: run it with sudo." >&2
    exit 1
}

work=$(mktemp -d /var/tmp/sawplan-XXXXXX)
chmod 755 "$work"
running=
export BUILDAH_ISOLATION=chroot BUILDAH_FORMAT=docker

buildah() {
    command buildah --storage-driver vfs --root "$work/images" --runroot "$work/run" "$@"
}

clean_up() {
    [[ -z $running ]] || kill "$running"
    wait
    rm -rf --one-file-system "$work"
}
trap clean_up EXIT

fail() {
    echo "FAILED: $1" >&2
    exit 1
}

# Makes the image bare-debian, which has apt and nothing more.
make_base() {
    local container
    mmdebstrap --quiet --variant=minbase bookworm "$work/base.tar"
    container=$(buildah from scratch)
    buildah add --quiet "$container" "$work/base.tar" /
    # As in Debian's own images, a package must not start its server, for the network is the host's.
    printf '#!/bin/sh\nexit 101\n' >"$work/policy-rc.d"
    buildah copy --quiet --chmod 755 "$container" "$work/policy-rc.d" /usr/sbin/
    buildah config --env PATH=/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin "$container"
    if [[ ${NODE_EXTRA_CA_CERTS:-} ]]; then
        # Behind a proxy, npm needs the site's certificates there as it does here.
        buildah copy --quiet "$container" "$(realpath "$NODE_EXTRA_CA_CERTS")" /etc/site.pem
        buildah config --env NODE_EXTRA_CA_CERTS=/etc/site.pem "$container"
    fi
    buildah commit --quiet --rm "$container" bare-debian >/dev/null
}
