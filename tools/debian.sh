# shellcheck shell=bash
# Functions for getting Debian's packages. Sourced, not run.

cache=${XDG_CACHE_HOME:-$HOME/.cache}/rotary-knob
mkdir -p "$cache"

# Installs the packages that are missing, or names them if it may not.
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

# unpack FOLDER SUITE ARCHITECTURE PACKAGE...: into the cache, once. It changes nothing on the host.
unpack() {
  local folder=$cache/$1 suite=$2 architecture=$3 source work deb
  shift 3
  [ ! -d "$folder" ] || return 0
  source=$(mirror)
  work=$(mktemp -d "$cache/unpack.XXXXXX")
  mkdir -p "$work/lists/partial" "$work/root"
  echo "deb [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $source $suite main" \
    >"$work/sources.list"
  local apt=(apt-get -qq -o "Dir::Etc::sourcelist=$work/sources.list" -o Dir::Etc::sourceparts=-
    -o "Dir::State::lists=$work/lists" -o Dir::State::status=/dev/null -o "Dir::Cache=$work"
    -o "APT::Architecture=$architecture" -o "APT::Architectures=$architecture"
    -o "APT::Sandbox::User=$(id -un)")
  "${apt[@]}" update >&2
  (cd "$work" && "${apt[@]}" download "$@" >&2)
  for deb in "$work"/*.deb; do dpkg -x "$deb" "$work/root"; done
  mv "$work/root" "$folder"
  rm -rf "$work"
}
