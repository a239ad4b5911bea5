// What a user does when the knob fails, and then switching off. Each test needs the one before it.
import assert from "node:assert/strict";
import { sketch } from "../../../src/waveform/sketch.ts";
import { readRecipes } from "../../../tools/recipes.ts";
import { ROOT } from "../../../tools/script.ts";
import { APT, type BoardTest, FIRST_PINS, until, untilReading, wiring, write } from "./checks.ts";
import type { Board } from "./machine.ts";

const MPD_CONFIG = `bind_to_address "127.0.0.1"\nzeroconf_enabled "no"
  audio_output {\ntype "null"\nname "null"\nmixer_type "software"\n}\n`;
/** No package's install script has run on the board, so the links to these two libraries are missing. */
const MPD_LIBRARIES = "/usr/lib/aarch64-linux-gnu/blas:/usr/lib/aarch64-linux-gnu/lapack";
const SETUP = "rotary-knob setup --yes --edges-per-detent 4";

async function setUp(board: Board, variables: string[], flags = ""): Promise<string> {
  const lines = [...wiring(FIRST_PINS), ...variables];
  await write(board, "/etc/default/rotary-knob", `${lines.join("\n")}\n`);
  const said = await board.shell(`${SETUP} ${flags}`);
  await untilReading(board);
  return said;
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
      assert.match(await board.shell("! rotary-knob status"), /^volume +FAILED: .*MPD/m);
      await board.shell("rotary-knob status --health");
    },
  },
  {
    name: "status: record --recent gives the service's last events, and does not stop it",
    async run(board) {
      const pid = () => board.shell("systemctl show --property=MainPID rotary-knob");
      const before = await pid();
      await board.play(sketch("400b 400a 400B 400A 400s 400S"), FIRST_PINS);
      await until(board, "grep -q '^Events.* C-1 ' <(rotary-knob status)");
      const advice = await board.shell("rotary-knob record --recent /run/recent.vcd");
      const replay = advice.match(/rotary-knob replay .*/)![0];
      const events = await board.shell(`cd /run; ${replay}`);
      assert.equal(
        events.match(/\w value \S+/g)!.join().replaceAll(" value ", ""),
        "L-1,L-2,R-1,C-1",
      );
      await board.shell("grep -q '<svg' /run/knob.svg; rotary-knob doctor /run/recent.vcd");
      assert.equal(await pid(), before);
    },
  },
];

/** It must be the last test, because the board is off afterwards. */
export const POWER_TEST: BoardTest = {
  name: "recipe: a long press switches the board off, and a click does not",
  async run(board) {
    const recipe = readRecipes()["Switching off with a long press"]!;
    await board.shell(`${APT} update; ${APT} install /mnt/first.deb`);
    const variables = Object.entries(recipe).map((pair) => pair.join("="));
    assert.doesNotMatch(await setUp(board, variables), /logind is not running/);

    // DietPi has logind masked like this. The remedy is the one on the recipe's page.
    await board.shell("systemctl mask --now systemd-logind");
    assert.match(await setUp(board, variables), /logind is not running/);
    assert.match(await board.shell("! rotary-knob doctor"), /logind is not running/);
    const page = Deno.readTextFileSync(`${ROOT}docs/recipes.md`);
    await board.shell(page.match(/^sudo apt install dbus[^`]*/m)![0].replaceAll("sudo ", ""));
    assert.doesNotMatch(await setUp(board, variables), /logind is not running/);
    await until(board, "journalctl -u systemd-logind | grep -q 'Watching.*rotary-knob'");
    await board.play(sketch("500s 1000S 3000S"), FIRST_PINS);
    assert.match(await board.shell("rotary-knob status"), /^Events +K0/m);
    await board.play(sketch("500s"), FIRST_PINS);
    await board.untilOff();
    assert.match(board.console, /Power down/);
  },
};
