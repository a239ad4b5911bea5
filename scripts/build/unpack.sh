#!/bin/sh
# rotary-knob: this script, then an archive of Deno and the program, which it unpacks once.
id=@ID@
cpu=@CPU@

fail() {
  echo "rotary-knob: $*" >&2
  exit 1
}

# A 32-bit Raspberry Pi OS often has a 64-bit kernel, so the CPU alone does not tell.
machine=$(uname -m)
case $(getconf LONG_BIT 2>/dev/null)-$machine in
  32-* | *-armv* | *-i?86) fail "this system is 32-bit, but the program needs a 64-bit one" ;;
  *-"$cpu") ;;
  *) fail "this build is for $cpu, but the machine is $machine; build it with --target $machine" ;;
esac

# Sets $home to a folder below $1 that no other user can write.
private() {
  home=$1/$2
  mkdir -m 700 "$home" 2>/dev/null
  [ ! -L "$home" ] && [ -O "$home" ] && [ "$(stat -c %a "$home")" = 700 ]
}

# The copy gets its name only when it is complete. If two starts race, either one's copy will do.
unpack() {
  [ ! -d "$home/$id" ] || return 0
  new=$(mktemp -d "$home/new.XXXXXX" 2>/dev/null) || return
  tail -n +@LINE@ "$0" | tar -xzf - -C "$new" && sync "$new"/* && mv -T "$new" "$home/$id" 2>/dev/null
  rm -rf "$new"
}

ready() { private "$@" && unpack && [ -x "$home/$id/deno" ]; }

cache=${XDG_CACHE_HOME:-${HOME:-/nonexistent}/.cache}
[ ! -O "${cache%/*}" ] || mkdir -p "$cache" 2>/dev/null
if { [ -O "$cache" ] && ready "$cache" rotary-knob-runtime; } ||
  ready "${TMPDIR:-/tmp}" "rotary-knob-runtime-$(id -u)"; then
  export DENO_DIR="$home/$id/cache"
  @LAUNCH@
fi
fail "cannot unpack; set XDG_CACHE_HOME to a folder of your own with 100 MB free," \
  "from which programs may run"
