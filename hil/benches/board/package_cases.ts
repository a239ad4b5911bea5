// The life of the Debian package, from installing it to removing it. Each test follows the last.
import assert from "node:assert/strict";
import {
  type BoardTest,
  expectPackets,
  FIRST_PINS,
  until,
  untilReading,
  wiring,
} from "./checks.ts";
import type { Board } from "./machine.ts";

const APT = "DEBIAN_FRONTEND=noninteractive apt-get -y -qq";
const STATE_FILE = "/var/lib/rotary-knob/position.json";
const log = "cat /run/heard";

async function startListener(board: Board): Promise<void> {
  await board.shell(
    "systemd-run -u listener -p StandardOutput=file:/run/heard node /mnt/deploy/listeners/node.mjs",
  );
  // 1F41 is port 8001.
  await until(board, "grep -q :1F41 /proc/net/udp");
}

export const PACKAGE_TESTS: BoardTest[] = [
  {
    name: "package: apt installs it with libgpiod, and it runs as its own user",
    async run(board) {
      assert.equal(await board.shell("uname -m; getconf PAGESIZE"), "aarch64\n16384");
      await board.shell(`! getent group gpio; ${APT} update; ${APT} install /mnt/first.deb`);
      const settings = [...wiring(FIRST_PINS), `RENC_STATE_FILE=${STATE_FILE}`];
      await board.shell(`printf '%s\\n' ${settings.join(" ")} >>/etc/default/rotary-knob
        systemctl restart rotary-knob`);
      await startListener(board);
      await untilReading(board);
      await expectPackets(board, { log, from: 0 });
      const owner = "stat -c %U /proc/$(systemctl show -P MainPID rotary-knob)";
      assert.equal(await board.shell(owner), "rotary-knob");
    },
  },
  {
    name: "package: it starts at boot, with the position kept",
    async run(board) {
      await board.reboot();
      await startListener(board);
      await untilReading(board);
      await expectPackets(board, { log, from: 1 });
    },
  },
  {
    name: "package: an upgrade restarts it, with the settings and the position kept",
    async run(board) {
      const pid = () => board.shell("systemctl show -P MainPID rotary-knob");
      const before = await pid();
      await board.shell(`${APT} install /mnt/second.deb`);
      assert.notEqual(await pid(), before);
      await untilReading(board);
      await expectPackets(board, { log, from: 2 });
    },
  },
  {
    name: "package: removing it stops it and keeps the position, and purging leaves nothing",
    async run(board) {
      await board.shell(`${APT} remove rotary-knob`);
      await untilReading(board, 0);
      assert.match(await board.shell(`cat ${STATE_FILE}`), /"position":3/);
      await board.shell(`${APT} purge rotary-knob; systemctl stop listener`);
      assert.equal(
        await board.shell("find /etc /usr/bin /usr/lib /var/lib -name '*rotary-knob*'"),
        "",
      );
    },
  },
  {
    name: "executable: the --offline build unpacks itself and counts",
    async run(board) {
      const settings = wiring(FIRST_PINS).map((setting) => `-E ${setting}`).join(" ");
      await board.shell(`${APT} install libgpiod3; rm -f /run/heard
        systemd-run -u offline ${settings} /mnt/rotary-knob`);
      await startListener(board);
      await untilReading(board);
      await expectPackets(board, { log, from: 0 }).finally(() =>
        board.shell("systemctl stop offline listener")
      );
    },
  },
];
