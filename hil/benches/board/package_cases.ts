// The life of the Debian package, from installing it to removing it. Each test follows the last.
import assert from "node:assert/strict";
import { ROOT } from "../../../tools/script.ts";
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
      await board.shell(
        `[ -z "$(getent group gpio)" ]; ${APT} update; ${APT} install /mnt/first.deb`,
      );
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
    name: "package: keys are refused until the recipe allows them, and a command runs",
    async run(board) {
      const settings = [
        "RENC_KEYS=R=VOLUMEUP",
        "RENC_EXEC='echo $KNOB_VALUE% >$STATE_DIRECTORY/last'",
      ];
      await board.shell(`cat >>/etc/default/rotary-knob <<'END'\n${settings.join("\n")}\nEND
        modprobe uinput; systemctl restart rotary-knob`);
      await until(board, "journalctl -u rotary-knob | grep DeviceAllow=/dev/uinput");
      const recipes = await Deno.readTextFile(`${ROOT}docs/recipes.md`);
      const commands = recipes.match(/```sh\n(echo uinput[^`]*)```/)![1]!.replaceAll("sudo ", "");
      await board.shell(`${commands}\nsystemctl restart rotary-knob`);
      await untilReading(board);
      await board.shell("grep -q rotary-knob /proc/bus/input/devices");
      await expectPackets(board, { log, from: 3 });
      await until(board, "grep -qx 4% /var/lib/rotary-knob/last");
      await board.shell("rm -r /etc/systemd/system/rotary-knob.service.d");
    },
  },
  {
    name: "package: removing it stops it and keeps the position, and purging leaves nothing",
    async run(board) {
      await board.shell(`${APT} remove rotary-knob`);
      await untilReading(board, 0);
      assert.match(await board.shell(`cat ${STATE_FILE}`), /"position":4/);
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
      await board.shell(`${APT} update; ${APT} install libgpiod3; rm -f /run/heard
        systemd-run -u offline ${settings} /mnt/rotary-knob`);
      await startListener(board);
      await untilReading(board);
      await expectPackets(board, { log, from: 0 }).finally(() =>
        board.shell("systemctl stop offline listener")
      );
    },
  },
];
