#!/usr/bin/env bash
# image.sh BOARD FILE: builds the arm64 image from deploy/Dockerfile, as a file for `docker load`.
set -euo pipefail
root=$(cd "$(dirname "$0")/../../.." && pwd)
board=$1
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
buildah() { command buildah --root "$work/store" --runroot "$work/run" --storage-driver vfs "$@"; }

# The build downloads from npm and Debian, so it needs this machine's npm settings and certificates.
certificates=/etc/ssl/certs/ca-certificates.crt
printf '%s\n' "registry=$(npm config get registry)" "cafile=$certificates" >"$work/npmrc"

# stand_in NAME FLAGS...: makes a base image from a folder that setup.sh unpacked.
stand_in() {
  local container
  container=$(buildah from scratch)
  buildah add --quiet "$container" "$board/$1" /
  buildah config "${@:2}" "$container"
  buildah commit --quiet --rm "$container" "localhost/$1"
} >/dev/null
stand_in base --arch arm64
stand_in builder --arch amd64 --env "DENO_CERT=$certificates"

# Debian 12's buildah does not pass the platforms to FROM by itself.
buildah build --quiet --isolation chroot --pull-never --format docker --platform linux/arm64 \
  --build-arg BUILDPLATFORM=linux/amd64 --build-arg TARGETPLATFORM=linux/arm64 \
  --build-arg BUILDER=localhost/builder --build-arg BASE=localhost/base \
  --volume "$certificates:$certificates:ro" --volume "$work/npmrc:/root/.npmrc:ro" \
  -f "$root/deploy/Dockerfile" -t rotary-knob "$root" >"$work/log" 2>&1 ||
  { tail -n 30 "$work/log" >&2; exit 1; }
buildah push --quiet rotary-knob "docker-archive:$2:rotary-knob:latest"
