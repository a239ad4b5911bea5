#!/usr/bin/env bash
# image.sh BOARD FILE: builds the arm64 image from deploy/Dockerfile, as a file for `docker load`.
set -euo pipefail
root=$(cd "$(dirname "$0")/../../.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
buildah() { command buildah --root "$work/store" --runroot "$work/run" --storage-driver vfs "$@"; }

for image in base:arm64 builder:amd64; do
  container=$(buildah from scratch)
  buildah add --quiet "$container" "$1/${image%:*}" /
  buildah config --arch "${image#*:}" "$container"
  buildah commit --quiet --rm "$container" "localhost/${image%:*}"
done >/dev/null

# The build reaches npm and Debian as this machine does. This buildah does not set BUILDPLATFORM.
certificates=/etc/ssl/certs/ca-certificates.crt
printf '%s\n' "registry=$(npm config get registry)" "cafile=$certificates" >"$work/npmrc"
buildah build --quiet --isolation chroot --pull-never --format docker --platform linux/arm64 \
  --build-arg BUILDPLATFORM=linux/amd64 \
  --build-arg BUILDER=localhost/builder --build-arg BASE=localhost/base \
  --volume "$certificates:$certificates:ro" --volume "$work/npmrc:/root/.npmrc:ro" \
  -f "$root/deploy/Dockerfile" -t rotary-knob "$root" >"$work/log" 2>&1 ||
  { tail -n 30 "$work/log" >&2; exit 1; }
buildah push --quiet rotary-knob "docker-archive:$2:rotary-knob:latest"
