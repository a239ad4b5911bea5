# On a tag, the image goes to the registry in the repository's variable IMAGE_REGISTRY. The login is
# the variable IMAGE_USER and the secret IMAGE_PASSWORD. ghcr.io needs neither.
name: CI

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  quick:
    name: Format, lint, types and the quick tests
    runs-on: ubuntu-latest
    container: node:22-bookworm
    timeout-minutes: 15
    steps:
      - uses: actions/checkout@v7
      - run: |
          apt-get update -qq
          apt-get install -y -qq --no-install-recommends mosquitto mosquitto-clients mpd mpc \
            alsa-utils libasound2-dev
          npm install --global deno@2.9.6
      - run: deno fmt --check
      - run: deno lint
      - run: deno task check
      - run: deno task test

  virtual:
    name: Tests, the virtual bench and the emulated board
    runs-on: ubuntu-latest
    # The bench is made of Debian 12's packages.
    container:
      image: node:22-bookworm
      # buildah needs this to build the image.
      options: --privileged
    timeout-minutes: 90
    env:
      XDG_CACHE_HOME: /var/cache/ci
    steps:
      - uses: actions/checkout@v7
        with:
          # The upgrade's test builds the package of an earlier release.
          fetch-depth: 0
      - run: git config --global --add safe.directory '*'
      - uses: actions/cache@v6
        with:
          path: /var/cache/ci/rotary-knob/bzImage-*
          # kernel.sh names each image by all that it depends on, so any older cache is safe.
          key: kernel-${{ github.run_id }}
          restore-keys: kernel-
      - run: bash .ci/run
      - name: Build what is released, as the tests built it
        run: |
          for target in x86_64 aarch64; do
            npx -y deno@2.9.6 task compile --offline --target $target --output release/rotary-knob-$target
            npx -y deno@2.9.6 task deb --target $target
          done
          mv dist/rotary-knob_*.deb release/
      - uses: actions/upload-artifact@v7
        with:
          name: release
          path: release
      - uses: actions/upload-artifact@v7
        if: always()
        with:
          name: virtual-bench
          path: hil-results

  real:
    name: The real bench
    # This condition does not protect the runner, because a pull request runs its own copy of this
    # file. Attach a self-hosted runner only to a private repository; see docs/contributing/testing.md.
    if: vars.HIL_BENCH != '' && github.event_name != 'pull_request'
    needs: virtual
    runs-on: [self-hosted, rotary-knob-bench]
    concurrency: real-bench
    timeout-minutes: 30
    env:
      BENCH: ${{ vars.HIL_BENCH }}
    steps:
      - uses: actions/checkout@v7
      - uses: actions/download-artifact@v8
        with:
          name: release
          path: dist
      - name: Put the executable on the device
        run: |
          mapfile -t ssh < <(node -e 'for (const word of require(process.env.BENCH).device.ssh ?? []) console.log(word)')
          copy='cat >/tmp/rotary-knob-under-test && chmod +x /tmp/rotary-knob-under-test'
          # shellcheck disable=SC2029 # $copy is the remote command, so it must expand here.
          if [ ${#ssh[@]} = 0 ]; then sh -c "$copy"; else ssh "${ssh[@]}" "$copy"; fi <dist/rotary-knob-aarch64
      - run: >
          npx -y deno@2.9.6 task hil --bench "$BENCH" --daemon /tmp/rotary-knob-under-test
          --scenarios tests/corpus/expected.json
      - uses: actions/upload-artifact@v7
        if: always()
        with:
          name: real-bench
          path: hil-results

  publish:
    name: Publish the executables, the packages and the image
    # The real bench must pass too, where there is one.
    if: >-
      !cancelled() && github.ref_type == 'tag' && needs.virtual.result == 'success' &&
      (needs.real.result == 'success' || needs.real.result == 'skipped')
    needs: [virtual, real]
    runs-on: ubuntu-latest
    permissions:
      contents: write
      packages: write
    env:
      GH_TOKEN: ${{ github.token }}
      # Where the image goes is a variable of the repository, as its owners choose the registry.
      REGISTRY: ${{ vars.IMAGE_REGISTRY }}
      # GitHub's name and token are for GitHub's own registry. Any other needs its own login.
      LOGIN: ${{ vars.IMAGE_USER || (vars.IMAGE_REGISTRY == 'ghcr.io' && github.actor) || '' }}
      PASSWORD: ${{ secrets.IMAGE_PASSWORD || (vars.IMAGE_REGISTRY == 'ghcr.io' && github.token) || '' }}
    steps:
      - uses: actions/checkout@v7
      - name: The tag must be the program's version
        run: test "$GITHUB_REF_NAME" = "v$(jq -r .version deno.json)"
      - uses: actions/download-artifact@v8
        with:
          name: release
          path: release
      - name: Log in, and build the image
        run: |
          image=${REGISTRY:?set the repository variable IMAGE_REGISTRY}/${GITHUB_REPOSITORY,,}
          echo "IMAGE=$image" >>"$GITHUB_ENV"
          : "${LOGIN:?set the repository variable IMAGE_USER}" "${PASSWORD:?set the secret IMAGE_PASSWORD}"
          docker login "$REGISTRY" -u "$LOGIN" --password-stdin <<<"$PASSWORD"
          docker buildx create --use
          docker buildx build -f deploy/Dockerfile --platform linux/arm64,linux/amd64 .
      - name: Upload the files to a draft, which nobody else sees
        run: gh release create "$GITHUB_REF_NAME" release/* --draft --generate-notes
      - name: Push the image
        run: >
          docker buildx build -f deploy/Dockerfile --platform linux/arm64,linux/amd64 --push
          -t "$IMAGE:${GITHUB_REF_NAME#v}" -t "$IMAGE:latest" .
      - name: Publish the release
        run: gh release edit "$GITHUB_REF_NAME" --draft=false
