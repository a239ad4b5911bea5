#!/bin/sh
# rotary-knob: this script, then an archive of Deno and the program, which it unpacks once.
id=@ID@

# Sets $home to a folder below $1 that no other user can write.
private() {
  home=$1/$2
  mkdir -m 700 "$home" 2>/dev/null
  [ ! -L "$home" ] && [ -O "$home" ] && [ -w "$home" ] && [ "$(stat -c %a "$home")" = 700 ]
}

# Whole and on the disk before it gets its name. Of two that race, either one's copy will do.
unpack() {
  [ ! -d "$home/$id" ] || return 0
  new=$(mktemp -d "$home/new.XXXXXX") || return
  tail -n +@LINE@ "$0" | tar -xzf - -C "$new" && sync "$new"/* && mv -T "$new" "$home/$id" 2>/dev/null
  rm -rf "$new"
}

ready() { private "$@" && unpack && [ -x "$home/$id/deno" ]; }

cache=${XDG_CACHE_HOME:-${HOME:-/nonexistent}/.cache}
[ ! -O "${cache%/*}" ] || mkdir -p "$cache" 2>/dev/null
if { [ -O "$cache" ] && ready "$cache" rotary-knob-runtime; } ||
  ready "${TMPDIR:-/tmp}" "rotary-knob-runtime-$(id -u)"; then
  export DENO_DIR="$home/$id/cache" DENO_NO_UPDATE_CHECK=1 DENO_NO_PACKAGE_JSON=1
  exec "$home/$id/deno" run --quiet --no-config --no-prompt @FLAGS@ "$home/$id/main.js" "$@"
fi
echo "rotary-knob: cannot unpack; set XDG_CACHE_HOME to a folder of your own with 100 MB free," \
  "from which programs may run" >&2
exit 1
