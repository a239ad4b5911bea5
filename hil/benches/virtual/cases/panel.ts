// The recipe of a radio's front panel, with real pins and a real MPD.
import assert from "node:assert/strict";
import { sleep } from "../../../../tools/process.ts";
import type { Recipes } from "../../../../tools/recipes.ts";
import { writeSilence } from "../../../../tools/silence.ts";
import { Driver } from "../../../runner/driver.ts";
import { marked } from "../../../runner/scenario.ts";
import type { Test } from "../../../runner/session.ts";
import { shell } from "../system.ts";

const MPD_CONFIG = `bind_to_address "127.0.0.1"
zeroconf_enabled "no"
music_directory "/tmp/music"
db_file "/tmp/mpd.db"
audio_output {
  type "null"
  name "null"
  mixer_type "software"
}`;

async function mpdShows(expected: RegExp): Promise<void> {
  for (let tries = 0; tries < 50 && !expected.test(await shell("mpc")); tries++) await sleep(100);
  assert.match(await shell("mpc"), expected);
}

export const panelTests = (recipes: Recipes): Test[] => [{
  name: "panel: the recipe's knob and three buttons work one MPD",
  async run(session) {
    writeSilence("/tmp/music");
    await Deno.writeTextFile("/tmp/mpd.conf", MPD_CONFIG);
    await session.spawn(["mpd", "--no-daemon", "--stderr", "/tmp/mpd.conf"]).printed(/added/);
    await shell(`mpc update --wait; mpc add ${"silence.au ".repeat(5)}; mpc volume 50`);
    // In this driver's sketches, a is the button next, b is jazz, and s is the power switch.
    const buttons = session.cleanUp.use(
      await Driver.open({ ...session.bench.driver, pins: [5, 6, 13] }),
    );
    const work = (sketch: string) =>
      buttons.play(marked(sketch).edges.filter(({ time }) => time > 0));
    const daemon = await session.start(9, [], { env: recipes["A radio's front panel"] });
    for (const name of ["next", "jazz", "power"]) {
      await daemon.printed(RegExp(`${name}: reading SW`));
    }

    await work("50s 0.3S 0.2s");
    await mpdShows(/playing\] #1/);
    await work("50a 0.3A 0.2a 80A");
    await mpdShows(/playing\] #2/);
    await work("50b 80B");
    await mpdShows(/playing\] #4/);
    await session.play(marked("baBA baBA baBA 50s 80S").edges);
    await mpdShows(/paused\] +#4[^]*volume: 56%/);
    await work("50S");
    await mpdShows(/^volume/);
    await session.stop(daemon);
    assert.equal(daemon.stderr, "");
  },
}];
