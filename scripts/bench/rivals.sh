#!/usr/bin/env bash
# rivals.sh ROOT: adds the probe and the programs that we are compared with to a guest's files.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
. "$here/../../tools/debian.sh"
need g++ python3 python3-pip

for program in probe floor; do
  gcc -O2 -I "$cache/libgpiod2/usr/include" -o "$1/usr/bin/$program" "$here/$program.c" \
    "$cache"/libgpiod2/usr/lib/*/libgpiod.so.3
done
gcc -O2 -o "$1/usr/bin/evdev" "$here/evdev.c"
cp "$here/kernel_driver.sh" "$1/usr/bin/"

if ! ls "$cache"/peer/node_modules/epoll/build/Release/epoll.node >/dev/null 2>&1; then
  npm install --silent --prefix "$cache/peer" onoff@6.0.3 nodary-encoder@0.1.4
  npm rebuild --silent --prefix "$cache/peer" epoll
fi
cp -r "$cache/peer" "$1/peer"
cp "$here"/{peer,bridge}.cjs "$1/peer/"
cp "$(node -p process.execPath)" "$1/usr/bin/node"

[ -d "$cache/gpiozero" ] || /usr/bin/python3 -m pip install -q --target "$cache/gpiozero" \
  gpiozero==2.0.1.post3 lgpio==0.2.2.0 setuptools >&2
cp -r "$cache/gpiozero/." "$here/peer.py" "$1/peer/"
cp -L /usr/bin/python3 "$1/usr/bin/"
cp -r --parents /usr/lib/python3.11 "$1"
ldd /usr/lib/python3.11/lib-dynload/*.so | grep -o '/\S* (0x' | cut -d' ' -f1 | sort -u |
  xargs cp -L --parents -t "$1"
