// The life of the Debian package, from installing it to removing it. Each test follows the last.
import assert from "node:assert/strict";
import { parseSettings } from "../../../src/settings/file.ts";
import {
  APT,
  type BoardTest,
  expectPackets,
  expectPurged,
  expectStream,
  FIRST_PINS,
  getCommand,
  until,
  untilReading,
  wiring,
  write,
} from "./checks.ts";
import type { Board } from "./machine.ts";

const STATE_FILE = "/var/lib/rotary-knob/position.json";
const log = "cat /run/heard";
/** Every form of quoting that systemd knows. */
const QUOTING = String.raw`
  X0 = two words${"  "}
X1=once
X2='it is $X1' "and \"this\" \n" rest 'as it is'
; X3=a comment
X4=a\ b\\c # no comment
X5=one \
line
X6="two
lines"
X1=again${"\r"}
`;

async function startListener(board: Board): Promise<void> {
  await board.shell(
    "systemd-run -u listener -p StandardOutput=file:/run/heard node /mnt/deploy/listeners/node.mjs",
  );
  // 1F41 is port 8001.
  await until(board, "grep -q :1F41 /proc/net/udp");
}

/**
 * Like Raspberry Pi OS's udev rule, this toggles /dev/gpiochip4 at each udev event for the chip.
 */
async function makeChipLink(board: Board): Promise<void> {
  const rule =
    'SUBSYSTEM=="gpio", KERNEL=="gpiochip0", TEST!="/dev/gpiochip4", SYMLINK+="gpiochip4"';
  await write(board, "/etc/udev/rules.d/60-gpiochip4.rules", `${rule}\n`);
  await board.shell(`udevadm control --reload; udevadm settle
    [ -L /dev/gpiochip4 ] || udevadm trigger --settle /dev/gpiochip0`);
  await expectChipLink(board);
}

async function expectChipLink(board: Board): Promise<void> {
  assert.equal(await board.shell("udevadm settle; readlink /dev/gpiochip4"), "gpiochip0");
}

export const PACKAGE_TESTS: BoardTest[] = [
  {
    name: "package: apt installs it with libgpiod, and it waits for a setting",
    async run(board) {
      assert.equal(await board.shell("uname -m; getconf PAGESIZE"), "aarch64\n16384");
      await makeChipLink(board);
      assert.match(
        await board.shell(
          `[ -z "$(getent group gpio)" ]; ${APT} update; ${APT} install /mnt/first.deb`,
        ),
        /run: sudo rotary-knob setup/,
      );
      await expectChipLink(board);
      const state = "sleep 3; systemctl show --value -p Result,ActiveState rotary-knob";
      assert.equal(await board.shell(state), "exec-condition\ninactive");
      assert.equal(
        await board.shell("stat -c '%U %G %a' /etc/default/rotary-knob"),
        "root rotary-knob 640",
      );
    },
  },
  {
    name: "package: after an edit and a restart it runs, as its own user",
    async run(board) {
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
      await expectChipLink(board);
      await untilReading(board);
      await expectPackets(board, { log, from: 2 });
    },
  },
  {
    name: "package: the service and the commands agree on a file that was saved on Windows",
    async run(board) {
      const lines = [
        "\ufeffRENC_CONTROL_PORT = 8100",
        ...wiring(FIRST_PINS).map((line) => line.replace(/=(.*)/, ' = "$1"')),
        `export RENC_STATE_FILE='${STATE_FILE}'`,
        "RENC_EXEC='echo $KNOB_VALUE$UNIT >$STATE_DIRECTORY/last'",
        "UNIT=%",
        "export RENC_MQTT_PASSWORD=hunter2",
      ];
      await write(board, "/etc/default/rotary-knob", lines.join("\r\n"));
      await board.shell("systemctl restart rotary-knob");
      await untilReading(board);
      await expectPackets(board, { log, from: 3 });
      await until(board, "grep -qx 4% /var/lib/rotary-knob/last");
      assert.doesNotMatch(await board.shell("journalctl --no-pager"), /hunter2/);
      const get = "rotary-knob get --timeout-ms 9000";
      assert.match(await board.shell(get), /using the settings in \/etc\/default\/rotary-knob/);
      assert.equal(await board.shell(`${get} 2>/dev/null`), "4");
      const asNobody = `HOME=/tmp/nobody setpriv --reuid 65534 --regid 65534 --clear-groups ${get}`;
      assert.match(await board.shell(`! ${asNobody}`), /may not read \/etc\/default\/rotary-knob/);
      assert.equal(await board.shell(`${asNobody} --control-port 8100`), "4");
    },
  },
  {
    name: "package: systemd and the program undo quoting in the same way",
    async run(board) {
      await write(board, "/run/quoting", QUOTING);
      const seen = await board.shell(
        "systemd-run -qP -p EnvironmentFile=/run/quoting env -0 | tr '\\0' '|'",
      );
      const ours = new Map(
        parseSettings(QUOTING).assignments.map(({ name, value }) => [name, `${name}=${value}`]),
      );
      assert.deepEqual(seen.match(/\bX\d=[^|]*/g)!.sort(), [...ours.values()].sort());
    },
  },
  {
    name: "package: removing it stops it and keeps the position, and purging leaves nothing",
    async run(board) {
      await board.shell(`${APT} remove rotary-knob`);
      await untilReading(board, 0);
      assert.match(await board.shell(`cat ${STATE_FILE}`), /"position":4/);
      await expectPurged(board);
      await board.shell("systemctl stop listener");
    },
  },
  {
    name: "upgrade: an installation of 0.1 with its file untouched goes on running",
    async run(board) {
      // The board lacks GPIO 17, 27 and 22. Give its pins as flags in a drop-in, so that the
      // settings file stays untouched.
      const command =
        "/usr/bin/rotary-knob --chip 0 --clk-gpio-pin 0 --dt-gpio-pin 1 --sw-gpio-pin 2";
      const dropIn = "/etc/systemd/system/rotary-knob.service.d/pins.conf";
      await write(board, dropIn, `[Service]\nExecStart=\nExecStart=${command}\n`);
      await board.shell(`rm -f /run/heard; ${APT} update; ${APT} install /mnt/0.1.deb`);
      await untilReading(board);
      await board.shell(`${APT} install /mnt/first.deb`);
      await startListener(board);
      await untilReading(board);
      await expectPackets(board, { log, from: 0 });
      await board.shell(`rm ${dropIn}; systemctl stop listener`);
      await expectPurged(board);
    },
  },
  {
    name: "upgrade: an installation of 0.2 goes on with the file that its setup wrote",
    async run(board) {
      const flags = `--yes --chip 0 --clk-gpio-pin 0 --dt-gpio-pin 1 --sw-gpio-pin 2 \
        --edges-per-detent 4 --state-file ${STATE_FILE} --listener-address localhost \
        --exec 'echo "$KNOB_VALUE #" >$STATE_DIRECTORY/last'`;
      await board.shell(
        `rm -f /run/heard; ${APT} install /mnt/0.2.deb; rotary-knob setup ${flags}`,
      );
      await startListener(board);
      await untilReading(board);
      await expectPackets(board, { log, from: 0 });
      const settings = await board.shell("cat /etc/default/rotary-knob");
      await makeChipLink(board);
      await board.shell(`${APT} install /mnt/first.deb`);
      await expectChipLink(board);
      assert.equal(await board.shell("cat /etc/default/rotary-knob"), settings);
      await untilReading(board);
      await expectPackets(board, { log, from: 1 });
      await until(board, "grep -qx '2 #' /var/lib/rotary-knob/last");
      assert.match(await board.shell("rotary-knob status"), /^Position +2$/m);
      await board.shell("systemctl stop listener");
      await expectPurged(board);
    },
  },
  {
    name: "package: the service serves its page and its stream",
    async run(board) {
      await board.shell(`${APT} update; ${APT} install /mnt/first.deb`);
      const settings = [...wiring(FIRST_PINS), "RENC_WEB_PORT=8080"];
      await write(board, "/etc/default/rotary-knob", `${settings.join("\n")}\n`);
      await board.shell("systemctl restart rotary-knob");
      await untilReading(board);
      await expectStream(board, "node", "http://127.0.0.1:8080/events");
      assert.match(await board.shell(getCommand("http://127.0.0.1:8080/")), /<title>rotary-knob/);
      assert.match(await board.shell("rotary-knob status"), /^web +ok: .*127\.0\.0\.1:8080/m);
      await expectPurged(board);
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
