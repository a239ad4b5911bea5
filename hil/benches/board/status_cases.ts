// What an owner does when the knob fails, and then switching off. Each test follows the last.
import assert from "node:assert/strict";
import { sketch } from "../../../src/waveform/sketch.ts";
import { readRecipes } from "../../../tools/recipes.ts";
import { APT, type BoardTest, FIRST_PINS, until, untilReading, wiring, write } from "./checks.ts";
import type { Board } from "./machine.ts";

const MPD_CONFIG = `bind_to_address "127.0.0.1"\nzeroconf_enabled "no"
  audio_output {\ntype "null"\nname "null"\nmixer_type "software"\n}\n`;
/** No package's script has run on the board, so nothing links to these two libraries. */
const MPD_LIBRARIES = "/usr/lib/aarch64-linux-gnu/blas:/usr/lib/aarch64-linux-gnu/lapack";
const SETUP = "rotary-knob setup --yes --edges-per-detent 4";

async function setUp(board: Board, variables: string[], flags = ""): Promise<void> {
  const lines = [...wiring(FIRST_PINS), ...variables];
  await write(board, "/etc/default/rotary-knob", `${lines.join("\n")}\n`);
  await board.shell(`${SETUP} ${flags}`);
  await untilReading(board);
}

/** What `status` shows, on one line, once it exits with 1. */
async function troubleShown(board: Board): Promise<string> {
  await until(board, "! rotary-knob status >/run/status");
  return (await board.shell("cat /run/status")).replace(/\s+/g, " ");
}

export const STATUS_TESTS: BoardTest[] = [
  {
    name: "status: after setup it needs no flag, and names a DT that is held high",
    async run(board) {
      await write(board, "/run/mpd.conf", MPD_CONFIG);
      await board.shell(`${APT} update; ${APT} install /mnt/first.deb
        systemd-run -qu player -E LD_LIBRARY_PATH=${MPD_LIBRARIES} mpd --no-daemon /run/mpd.conf`);
      // 19C8 is port 6600.
      await until(board, "grep -q :19C8 /proc/net/tcp");
      await setUp(board, [], "--volume mpd");
      assert.match(await board.shell("rotary-knob status"), /^Problems +none$/m);

      await board.play(sketch("200a 200A".repeat(10)), FIRST_PINS);
      assert.match(await troubleShown(board), /Problem DT /);
      await until(board, "journalctl -u rotary-knob -o cat | grep -q 'DT '");
      const asNobody = "HOME=/tmp/nobody setpriv --reuid 65534 --regid 65534 --clear-groups";
      assert.match(await board.shell(`! ${asNobody} rotary-knob status`), /sudo/);
    },
  },
  {
    name: "status: it shows the volume once DT is back, and names an MPD that has stopped",
    async run(board) {
      const turnDown = () => board.play(sketch("400a 400b 400A 400B".repeat(2)), FIRST_PINS);
      await turnDown();
      await until(board, "rotary-knob status | grep -q '^volume *ok: .* 9[89]%'");
      await board.shell("systemctl stop player");
      await turnDown();
      assert.match(await troubleShown(board), /volume FAILED: .*MPD/);
    },
  },
];

/** It must be the last test, because the board is off afterwards. */
export const POWER_TEST: BoardTest = {
  name: "recipe: a long press switches the board off, and a click does not",
  async run(board) {
    const recipe = readRecipes()["Switching off with a long press"]!;
    await board.shell(`${APT} update; ${APT} install /mnt/first.deb`);
    await setUp(board, Object.entries(recipe).map((pair) => pair.join("=")));
    await until(board, "journalctl -u systemd-logind | grep -q 'Watching.*rotary-knob'");
    await board.play(sketch("500s 1000S 3000S"), FIRST_PINS);
    assert.match(await board.shell("rotary-knob status"), /^Events +K0/m);
    await board.play(sketch("500s"), FIRST_PINS);
    await board.untilOff();
    assert.match(board.console, /Power down/);
  },
};
