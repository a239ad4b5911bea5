#!/usr/bin/env bash
# Gets what the guest is made of, and prints the cache folder that holds it.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
. "$here/../../../tools/debian.sh"

need qemu-system-x86 busybox-static cpio iproute2 openssh-client libwrap0 mpd mpc \
  linux-source-6.1 gcc libc6-dev make patch flex bison libelf-dev bc lz4 xz-utils
unpack libgpiod1 bookworm amd64 libgpiod2
unpack libgpiod2 bookworm-backports amd64 libgpiod3 libgpiod-dev
unpack gpiod1 bookworm amd64 gpiod
unpack gpiod2 bookworm-backports amd64 gpiod
unpack evtest bookworm amd64 evtest
unpack alsa bookworm amd64 alsa-utils libasound2 libasound2-data
# Only unpacked: installing it would start a server on this machine.
unpack sshd bookworm amd64 openssh-server
image=$("$here/kernel.sh" "$cache")
ln -sf "$image" "$cache/bzImage"
echo "$cache"
