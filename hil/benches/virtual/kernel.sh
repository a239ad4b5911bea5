#!/usr/bin/env bash
# Prints the path of the guest's kernel, building it first (about 10 minutes) if it is not in the
# cache folder given. No Debian kernel ships gpio-sim.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
version=$(dpkg-query -W -f '${Version}' linux-source-6.1)
key=$({ echo "$version"; cat "$here/kernel.config" "$here"/*.patch; } | sha256sum)
image=$1/bzImage-${key:0:16}

if [ ! -f "$image" ]; then
  echo "Building the guest's kernel, once; the log is $1/kernel.log" >&2
  work=$(mktemp -d "$1/build.XXXXXX")
  trap 'rm -rf "$work"' EXIT
  (
    cd "$work"
    tar -xf /usr/src/linux-source-6.1.tar.xz --strip-components=1
    cat "$here"/*.patch | patch -p1
    make tinyconfig
    scripts/kconfig/merge_config.sh -m .config "$here/kernel.config"
    make olddefconfig
    make -j"$(nproc)" bzImage
    mv arch/x86/boot/bzImage "$image"
  ) >"$1/kernel.log" 2>&1
fi
echo "$image"
