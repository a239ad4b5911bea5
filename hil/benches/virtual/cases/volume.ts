// The volume of a sound card, through the real libasound and kernel, and read back with amixer.
import assert from "node:assert/strict";
import { sleep } from "../../../../tools/process.ts";
import type { Recipes } from "../../../../tools/recipes.ts";
import { addControls, CARD, COARSE, DAC, percentsIn, PI } from "../../../cases/sound_card.ts";
import { marked } from "../../../runner/scenario.ts";
import type { Session, Test } from "../../../runner/session.ts";
import { shell } from "../system.ts";

const DRIVER = "/sys/bus/platform/drivers/snd_aloop";
const UNPLUG = `echo snd_aloop.0 >${DRIVER}/unbind 2>/dev/null || true`;
const PLUG_IN = `${UNPLUG}; echo snd_aloop.0 >${DRIVER}/bind`;
const PRESS = "50s 50S";

const amixer = (words: string) => shell(`amixer -M -c ${CARD} ${words}`);
const turn = (detents: number) => (detents > 0 ? "baBA" : "abAB").repeat(Math.abs(detents));

/** Plays a sketch, and gives each channel's percent afterwards. */
async function after(session: Session, moves: string, control: string): Promise<number[]> {
  await session.play(marked(moves).edges);
  await sleep(300);
  return percentsIn(await amixer(`get ${control}`));
}

export const volumeTests = (recipes: Recipes): Test[] => [
  {
    name: "volume: the recipe moves a Pi's control from where it is, and mutes it",
    async run(session) {
      await shell(`${PLUG_IN}; ${addControls(PI)}`);
      await amixer("set PCM 60%");
      const daemon = await session.start(9, [], { env: recipes["The volume of a sound card"] });
      const pcm = (moves: string) => after(session, moves, "PCM");
      assert.deepEqual([await pcm(""), await pcm(turn(1))], [[60], [62]]);
      await amixer("set PCM 10%");
      assert.deepEqual([await pcm(turn(-1)), await pcm(turn(40))], [[8], [88]]);
      assert.deepEqual([await pcm(turn(9) + turn(-1)), await pcm(turn(-60))], [[98], [0]]);
      assert.deepEqual(await pcm(turn(2)), [4]);
      for (const state of [/\[4%\].*\[off\]/, /\[4%\].*\[on\]/]) {
        await pcm(PRESS);
        assert.match(await amixer("get PCM"), state);
      }
      assert.equal(daemon.stderr, "");
    },
  },
  {
    name: "volume: the balance is kept, even after turning down to 0, and --volume-max holds",
    async run(session) {
      await shell(`${PLUG_IN}; ${addControls(COARSE, DAC)}`);
      await amixer("set Digital 50%,30%");
      await session.start(9, ["--volume", `alsa:${CARD}`, "--step", "10", "--volume-max", "75"]);
      const digital = (moves: string) => after(session, moves, "Digital");
      assert.deepEqual([await digital(turn(-1)), await digital(turn(-9))], [[40, 20], [0, 0]]);
      assert.deepEqual([await digital(turn(5)), await digital(turn(9))], [[50, 30], [75, 55]]);
      await amixer("set Digital 100%");
      assert.deepEqual(await digital(turn(1) + turn(-1)), [91, 91]);
    },
  },
  {
    name: "volume: a control with eight steps does not stick, and is muted with no switch",
    async run(session) {
      await shell(`${PLUG_IN}; ${addControls(COARSE, DAC)}`);
      await session.start(9, ["--volume", `alsa:${CARD}:coarse`, "--volume-max", "55"]);
      const coarse = async (moves: string) => (await after(session, moves, "Coarse"))[0];
      assert.equal(await coarse("100baBA".repeat(14)), 14);
      // The step nearest to the ceiling of 55% is 57%. That is too high, so it stops at 43%.
      assert.equal(await coarse(turn(60)), 43);
      assert.deepEqual([await coarse(PRESS), await coarse(PRESS)], [0, 43]);

      // Another program raises the muted control and lowers it again. The level ends up the same,
      // so the daemon can learn of the change only from the kernel's events.
      assert.equal(await coarse(PRESS), 0);
      await amixer("set Coarse 30%");
      await amixer("set Coarse 0%");
      assert.deepEqual([await coarse(PRESS), await coarse(turn(14))], [0, 14]);
    },
  },
  {
    name: "volume: a card that comes late or again is found, and turns before that are dropped",
    async run(session) {
      await shell(UNPLUG);
      const daemon = await session.start(9, ["--volume", "alsa"]);
      await daemon.printed(/no card has a playback control/);
      for (const percent of [30, 70]) {
        await session.play(marked(turn(9)).edges);
        await sleep(300);
        await shell(`${PLUG_IN}; ${addControls(PI)}`);
        await amixer(`set PCM ${percent}%`);
        assert.deepEqual(await after(session, turn(1), "PCM"), [percent + 1]);
        await shell(UNPLUG);
      }
      assert.doesNotMatch(daemon.stderr, /ALSA lib/);
    },
  },
  {
    name: "volume: where the control is a guess, it says which it took",
    async run(session) {
      await shell(`${PLUG_IN}; ${addControls(COARSE, { ...PI, name: "Line Out" })}`);
      const daemon = await session.start(9, ["--volume", "alsa"]);
      await daemon.printed(/taking the control Line Out; it also has Coarse/);
    },
  },
];
