#!/usr/bin/env bash
# Builds the board's disk and the images' bases, once, and prints the folder that holds them.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
. "$here/../../../tools/debian.sh"
PATH=$PATH:/usr/sbin:/sbin

[ "$(id -u)" = 0 ] || { echo "The board needs root, for its disk's owners and for buildah" >&2; exit 1; }
need qemu-system-arm e2fsprogs kmod cpio xz-utils buildah
key=$(cat "$here"/{setup.sh,init,agent} "$here/../../../tools/debian.sh" | sha256sum)
name=board-${key:0:16}
board=$cache/$name
if [ -f "$board/done" ]; then echo "$board"; exit; fi
echo "Building the board's disk, once" >&2
rm -rf "$cache"/board-*
mkdir "$board"

unpack_system "$name/root" trixie arm64 apt passwd systemd systemd-sysv udev kmod dbus nodejs \
  docker.io docker-cli docker-compose iptables linux-image-arm64-16k busybox-static \
  alsa-utils evtest mpd
root=$board/root
version=$(ls "$root/usr/lib/modules")
depmod -b "$root" "$version"
mv "$root/boot/vmlinuz-$version" "$board/kernel"

# What the packages' own scripts would have done.
printf '%s\n' docker:x:999: input:x:998: >>"$root/etc/group"
echo 0123456789abcdef0123456789abcdef >"$root/etc/machine-id"
echo '127.0.0.1 localhost' >"$root/etc/hosts"
for tool in iptables ip6tables; do
  for suffix in '' -save -restore; do ln -s xtables-nft-multi "$root/usr/sbin/$tool$suffix"; done
done

# apt finds libgpiod here, when the package under test asks for it.
unpack "$name/libgpiod" trixie arm64 libgpiod3
mv "$board/libgpiod/debs" "$root/srv/debs"
(cd "$root/srv/debs" && for deb in *.deb; do
  dpkg-deb -f "$deb"
  printf 'Filename: ./%s\nSize: %s\nSHA256: %s\n\n' "$deb" "$(stat -c %s "$deb")" \
    "$(sha256sum <"$deb" | cut -d' ' -f1)"
done >Packages)
echo 'deb [trusted=yes] file:/srv/debs ./' >"$root/etc/apt/sources.list"

install -D "$here/agent" "$root/usr/local/bin/agent"
printf '%s\n' '[Service]' ExecStart=/usr/local/bin/agent Restart=always \
  >"$root/etc/systemd/system/agent.service"
mkdir -p "$root/etc/systemd/system/multi-user.target.wants"
ln -s ../agent.service "$root/etc/systemd/system/multi-user.target.wants/"

# No image registry is needed: these stand in for the images that the Dockerfiles start from.
unpack_system "$name/base" trixie arm64
unpack_system "$name/node" trixie arm64 nodejs
echo node:x:1000:1000::/:/bin/sh >>"$board/node/etc/passwd"
tar -cf "$root/srv/node.tar" -C "$board/node" --exclude=usr/share/{doc,locale,man} .
unpack_system "$name/builder" trixie amd64 apt
echo "deb $(mirror) trixie main" >"$board/builder/etc/apt/sources.list"
cp -L "$(command -v node)" "$board/builder/usr/bin/node"
cp -r "$(dirname "$(readlink -f "$(command -v npm)")")/.." "$board/builder/usr/lib/npm"
for tool in npm npx; do ln -s "../lib/npm/bin/$tool-cli.js" "$board/builder/usr/bin/$tool"; done

mkdir -p "$board"/initrd/{bin,dev,root}
cp "$root/usr/bin/busybox" "$board/initrd/bin/"
install "$here/init" "$board/initrd/"
modprobe -d "$root" -S "$version" -a --show-depends virtio_mmio virtio_blk virtio_console \
  crc32c_generic ext4 | awk '$1 == "insmod" && !seen[$2]++ { print $2 }' | nl -nrz |
  while read -r order module; do xz -dc "$module" >"$board/initrd/$order.ko"; done
(cd "$board/initrd" && find . | cpio --quiet -o -H newc >../initrd.cpio)
mke2fs -q -t ext4 -L root -d "$root" "$board/disk" 4G >&2

rm -rf "$board"/{root,node,initrd,libgpiod}
touch "$board/done"
echo "$board"
