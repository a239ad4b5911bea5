# shellcheck shell=bash
# Functions for getting Debian's packages. Sourced, not run.

cache=${XDG_CACHE_HOME:-$HOME/.cache}/rotary-knob
mkdir -p "$cache"

# Installs the packages that are missing, or only names them without root or apt-get.
need() {
  local missing=() package
  for package; do
    dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q 'ok installed' ||
      missing+=("$package")
  done
  [ ${#missing[@]} -gt 0 ] || return 0
  if [ "$(id -u)" != 0 ] || ! command -v apt-get >/dev/null; then
    echo "This needs Debian 12 and: sudo apt-get install ${missing[*]}" >&2
    return 1
  fi
  echo "Installing ${missing[*]}" >&2
  apt-get update -qq >&2 || true
  DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" \
    >"$cache/apt.log" 2>&1 || { tail "$cache/apt.log" >&2; return 1; }
}

# The Debian mirror that this machine uses.
mirror() {
  # shellcheck disable=SC2016
  apt-get indextargets --no-release-info --format '$(RELEASE) $(REPO_URI)' |
    awk '$1 == "bookworm" && !found { print $2; found = 1 } END { exit !found }' ||
    { echo "This needs Debian 12 (bookworm) in apt's sources" >&2; return 1; }
}

# Sets $apt to an apt-get for another system, which keeps all its files in the folder $work.
other_apt() {
  local suite=$1 architecture=$2 source
  source=$(mirror)
  work=$(mktemp -d "$cache/unpack.XXXXXX")
  mkdir -p "$work/lists/partial" "$work/archives/partial" "$work/root"
  chmod 755 "$work/root"
  echo "deb [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $source $suite main" \
    >"$work/sources.list"
  apt=(apt-get -qq -o "Dir::Etc::sourcelist=$work/sources.list" -o Dir::Etc::sourceparts=-
    -o "Dir::State::lists=$work/lists" -o Dir::State::status=/dev/null -o "Dir::Cache=$work"
    -o "APT::Architecture=$architecture" -o "APT::Architectures=$architecture"
    -o "APT::Sandbox::User=$(id -un)")
  "${apt[@]}" update >&2
}

# unpack FOLDER SUITE ARCHITECTURE PACKAGE...: into the cache, once. It changes nothing on the host.
# The packages themselves are kept in FOLDER/debs.
unpack() {
  local folder=$cache/$1 work apt deb
  [ ! -d "$folder" ] || return 0
  other_apt "$2" "$3"
  mkdir "$work/root/debs"
  (cd "$work/root/debs" && "${apt[@]}" download "${@:4}" >&2)
  for deb in "$work"/root/debs/*.deb; do dpkg -x "$deb" "$work/root"; done
  mv "$work/root" "$folder"
  rm -rf "$work"
}

# unpack_system FOLDER SUITE ARCHITECTURE PACKAGE...: as unpack, but a whole Debian system with all
# that it depends on. None of its code is run, so dpkg is only told that the packages are installed.
unpack_system() {
  local folder=$cache/$1 work apt deb name
  [ ! -d "$folder" ] || return 0
  other_apt "$2" "$3"
  "${apt[@]}" install -y --download-only --no-install-recommends '?essential' "${@:4}" >&2
  local root=$work/root
  mkdir -p "$root"/usr/{bin,sbin,lib,lib64} "$root"/var/lib/dpkg/{info,updates}
  for name in bin sbin lib lib64; do ln -s "usr/$name" "$root/$name"; done
  echo 1 >"$root/var/lib/dpkg/info/format"
  for deb in "$work"/archives/*.deb; do
    name=$(dpkg-deb -f "$deb" Package)
    [ "$(dpkg-deb -f "$deb" Multi-Arch)" != same ] || name=$name:$3
    dpkg-deb --fsys-tarfile "$deb" | tar -xv --keep-directory-symlink -C "$root" |
      sed 's|^\./$|/.|; s|^\./|/|; s|/$||' >"$root/var/lib/dpkg/info/$name.list"
    { dpkg-deb -f "$deb"; printf 'Status: install ok installed\n\n'; } >>"$root/var/lib/dpkg/status"
  done
  for name in passwd group; do cp "$root/usr/share/base-passwd/$name.master" "$root/etc/$name"; done
  printf '%s\n' 'passwd: files' 'group: files' 'hosts: files dns' >"$root/etc/nsswitch.conf"
  rm -rf "$root/var/run"
  ln -s /run "$root/var/run"
  mkdir -p "$root"/{mnt,srv}
  mv "$root" "$folder"
  rm -rf "$work"
}
