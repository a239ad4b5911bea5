// `setup` at a terminal, for a knob that is reversed and has two edges a detent. Each test follows
// the last.
import assert from "node:assert/strict";
import { sketch } from "../../../src/waveform/sketch.ts";
import { sleep } from "../../../tools/process.ts";
import { addControls, CARD, percentsIn, PI } from "../../cases/sound_card.ts";
import { APT, type BoardTest, expectPurged, FIRST_PINS, until, untilReading } from "./checks.ts";
import type { Board } from "./machine.ts";

/** A new card makes systemd restore the saved volume. That must end before a test sets its own. */
const PLUG_IN_CARD = `modprobe snd-aloop; udevadm settle; systemctl start alsa-restore
  ${addControls(PI)}`;
const AMIXER = `amixer -M -c ${CARD}`;
const STATE = `systemctl is-active rotary-knob || true; cd /etc
  grep -r '' default/rotary-knob systemd/system/rotary-knob.service.d udev/rules.d || true`;
const KEEP_PINS = [["CLK, or A [0]", ""], ["DT, or B [1]", ""], ["or none [2]", ""]];
const KEEP_KNOB = [...KEEP_PINS, ["Test the knob anyway", ""]];
const CTRL_C = "\\003";

/**
 * `script` gives setup a terminal, whose screen is a file and whose keyboard is a pipe. The terminal
 * is wide, so that no expected text is wrapped.
 */
async function startSetup(board: Board, flags = ""): Promise<void> {
  const command = `stty cols 999; exec rotary-knob setup ${flags}`;
  await board.shell(`rm -f /run/keyboard /run/screen; mkfifo /run/keyboard
    systemd-run -q sh -c "script -qfc '${command}' /run/screen <>/run/keyboard"`);
}

async function see(board: Board, text: string): Promise<void> {
  await until(board, `grep -qsF -e '${text}' -e 'Script done' /run/screen`).catch(() => {});
  const screen = await board.shell("cat /run/screen");
  assert.ok(screen.includes(text), `expected "${text}" in: ${screen}`);
}

async function answer(board: Board, dialogue: string[][]): Promise<void> {
  for (const [question, keys] of dialogue) {
    await see(board, question!);
    await board.shell(`printf '${keys}\\r' >/run/keyboard`);
  }
}

/** An even number of detents clockwise. The board is slow, so even a detent's edges are far apart. */
async function turn(board: Board, detents: number, then = ""): Promise<void> {
  await board.play(sketch("900a 150b 900A 150B".repeat(detents / 2) + then), FIRST_PINS);
  await sleep(1000);
}

async function expectLouder(board: Board): Promise<void> {
  await board.shell(`${AMIXER} set PCM 40%`);
  await turn(board, 4);
  assert.deepEqual(percentsIn(await board.shell(`sleep 2; ${AMIXER} get PCM`)), [48]);
}

async function expectKeys(board: Board): Promise<void> {
  await untilReading(board);
  await board.shell(
    `device=$(grep -A4 rotary-knob /proc/bus/input/devices | grep -o 'event[0-9]\\+')
    rm -f /run/keys; systemd-run -q -p StandardOutput=file:/run/keys evtest /dev/input/$device`,
  );
  await until(board, "grep -qs Testing /run/keys");
  await turn(board, 2, "500s 500S");
  await until(board, "grep -q 'KEY_MUTE), value 0' /run/keys");
  const pressed = (await board.shell("cat /run/keys")).match(/\w+(?=\), value 1)/g);
  assert.deepEqual(pressed, ["KEY_VOLUMEUP", "KEY_VOLUMEUP", "KEY_MUTE"]);
}

export const SETUP_TESTS: BoardTest[] = [
  {
    name: "setup: from the package to a volume that rises for clockwise",
    async run(board) {
      await board.shell(`${APT} update; ${APT} install /mnt/first.deb; ${PLUG_IN_CARD}`);
      await startSetup(board, "--chip 0");
      await answer(board, [["CLK, or A [17]", "0"], ["DT, or B [27]", "1"], ["or none [22]", "2"]]);
      await see(board, "Turn the knob clockwise");
      await turn(board, 10, "900s 500S");
      await see(board, "Detents: 10   Presses: 1");
      await answer(board, [["One, or several", "volume"], [`[alsa:${CARD}:PCM]`, ""]]);
      await answer(board, [["per detent, in percent [2]", ""], ["in percent [80]", ""], [
        "Go ahead",
        "",
      ]]);
      await see(board, "Tested: ");
      await see(board, "The service is running");
      await expectLouder(board);
      assert.equal(
        await board.shell("stat -c '%G %a' /etc/default/rotary-knob"),
        "rotary-knob 640",
      );
      assert.doesNotMatch(await board.shell("systemctl show rotary-knob"), /uinput/);
    },
  },
  {
    name: "setup: after a reboot the volume moves again, though the card comes late",
    async run(board) {
      await board.reboot();
      await untilReading(board);
      await board.shell(PLUG_IN_CARD);
      await expectLouder(board);
    },
  },
  {
    name: "setup: Ctrl-C, or a service that does not stay up, leaves all as it was",
    async run(board) {
      const before = await board.shell(STATE);
      await startSetup(board);
      await answer(board, [...KEEP_KNOB, ["by commas [volume]", "keys"], [
        "Keys for",
        CTRL_C,
      ]]);
      await see(board, "left everything as it was");
      assert.equal(await board.shell(STATE), before);

      await startSetup(board, "--yes --keys R=A --sw-gpio-pin 99 --edges-per-detent 2");
      await see(board, "the service did not stay up");
      await see(board, "has pins 0 to 7");
      assert.equal(await board.shell(STATE), before);
      await untilReading(board);
    },
  },
  {
    name: "setup: a second run changes to keys, and ends the service's access to the sound card",
    async run(board) {
      await startSetup(board);
      await answer(board, [...KEEP_KNOB, ["One, or several", "3"], ["Keys for", ""], [
        "Go ahead",
        "y",
      ]]);
      await see(board, "The service is running");
      await expectKeys(board);
      assert.doesNotMatch(await board.shell("systemctl show rotary-knob"), /alsa|audio/);
    },
  },
  {
    name: "setup: after a reboot the keys work again, and a purge removes all that it added",
    async run(board) {
      await board.reboot();
      await expectKeys(board);
      await expectPurged(board);
    },
  },
];
