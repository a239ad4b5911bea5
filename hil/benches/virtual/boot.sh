#!/usr/bin/env bash
# boot.sh CACHE ROOT ARGUMENT: boots a guest whose files are ROOT's, with the system added around
# them, and runs /job ARGUMENT in it. The guest's console is standard output.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
cache=$1
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cp -a "$2" "$work/root"
cd "$work/root"
chmod 755 .

mkdir -p bin sbin dev proc sys tmp run/sshd root/.ssh etc opt/libgpiod{1,2} usr/bin
cp "$here/init" init
cp /bin/busybox bin/
ln -s busybox bin/sh
cp /bin/ip /usr/bin/ssh "$cache/sshd/usr/sbin/sshd" "$cache/evtest/usr/bin/evtest" usr/bin/
for version in 1 2; do
  cp "$cache/libgpiod$version"/usr/lib/*/libgpiod.so.? "opt/libgpiod$version/"
  cp "$cache/gpiod$version/usr/bin/gpiomon" "opt/libgpiod$version/"
done
cp "$cache"/alsa/usr/{bin/amixer,sbin/alsactl} usr/bin/
(cd "$cache/alsa" && cp -r --parents usr/share/alsa/{alsa.conf,cards/aliases.conf,ctl,pcm} usr/lib/*/libasound.so.2* "$work/root")
{ ldd usr/bin/* 2>/dev/null || true; } | grep -o '/\S* (0x' | cut -d' ' -f1 | sort -u |
  xargs cp -L --parents -t .
# MPD needs this library under two names, and ldd lists only one.
[ ! -e usr/bin/mpd ] || cp -L --parents /lib/*/libsndio.so.7.0 .
ssh-keygen -q -t ed25519 -N '' -f root/.ssh/id_ed25519
cp root/.ssh/id_ed25519.pub root/.ssh/authorized_keys
chmod -R go-w root run
find . | cpio --quiet -o -H newc -R 0:0 >../initrd

# With -icount the guest's clock counts instructions, so a busy host cannot make an edge late. One
# CPU, because gpio-sim loses edges with two. All files are in memory, because that clock leaps
# while the guest waits for the host.
qemu-system-x86_64 -M pc -accel tcg -cpu Nehalem,+rdrand -smp 1 -m 2048 -icount shift=0,sleep=off \
  -nodefaults -nic none -display none -serial stdio -no-reboot \
  -kernel "$cache/bzImage" -initrd ../initrd \
  -append "console=ttyS0 loglevel=1 panic=-1 reboot=t tsc=reliable random.trust_cpu=on -- $3" \
  </dev/null &
trap 'kill $! 2>/dev/null; rm -rf "$work"' EXIT
wait $!
trap 'rm -rf "$work"' EXIT
