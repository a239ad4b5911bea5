name: CI

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  virtual:
    name: Tests, and the virtual bench on the output of deno compile
    runs-on: ubuntu-latest
    # The bench is made of Debian 12's packages.
    container: node:22-bookworm
    timeout-minutes: 60
    env:
      XDG_CACHE_HOME: /var/cache/ci
    steps:
      - uses: actions/checkout@v4
      - run: git config --global --add safe.directory '*'
      - uses: actions/cache@v4
        with:
          path: /var/cache/ci/rotary-knob/bzImage-*
          # kernel.sh names each image by all that it depends on, so any older cache is safe.
          key: kernel-${{ github.run_id }}
          restore-keys: kernel-
      - run: |
          for target in x86_64 aarch64; do
            npx -y deno@2.9.6 task compile --target $target --output dist/rotary-knob-$target
          done
      - run: DAEMON=dist/rotary-knob-x86_64 bash .ci/run
      - uses: actions/upload-artifact@v4
        with:
          name: executables
          path: dist/rotary-knob-*
      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: virtual-bench
          path: hil-results

  real:
    name: The real bench
    # Never for a pull request: its code would run on the boards.
    if: vars.HIL_BENCH != '' && github.event_name != 'pull_request'
    needs: virtual
    runs-on: [self-hosted, rotary-knob-bench]
    concurrency: real-bench
    timeout-minutes: 30
    env:
      BENCH: ${{ vars.HIL_BENCH }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/download-artifact@v4
        with:
          name: executables
          path: dist
      - name: Put the executable on the device
        run: |
          mapfile -t ssh < <(node -e 'for (const word of require(process.env.BENCH).device.ssh ?? []) console.log(word)')
          copy='cat >/tmp/rotary-knob-under-test && chmod +x /tmp/rotary-knob-under-test'
          if [ ${#ssh[@]} = 0 ]; then sh -c "$copy"; else ssh "${ssh[@]}" "$copy"; fi <dist/rotary-knob-aarch64
      - run: >
          npx -y deno@2.9.6 task hil --bench "$BENCH" --daemon /tmp/rotary-knob-under-test
          --scenarios tests/corpus/expected.json
      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: real-bench
          path: hil-results
