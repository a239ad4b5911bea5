// The volume, and the recipes for MPD, against Debian's mpd on loopback.
import assert from "node:assert/strict";
import { it } from "node:test";
import { sleep } from "../../tools/process.ts";
import { readRecipes } from "../../tools/recipes.ts";
import { knob, liveKnob } from "../support.ts";
import { freeTcpPort } from "./broker.ts";
import { needsMpd, PASSWORD, proxyTo, startMpd } from "./mpd.ts";

const RECIPES = readRecipes();

function volumeKnob(port, ...flags) {
  const recipe = RECIPES["The volume of MPD"];
  const RENC_VOLUME = `${recipe.RENC_VOLUME}://${PASSWORD}@localhost:${port}`;
  return liveKnob(flags, { ...recipe, RENC_VOLUME });
}

it("the recipe moves it from where it is, up to its limit, and pauses", needsMpd, async () => {
  const port = freeTcpPort();
  await using mpd = await startMpd(port, 60);
  await using daemon = await volumeKnob(port, "--initial", "90", "--max", "91");
  // What another client sets first, what the hand does, and what that gives.
  const rows = [
    [undefined, "baBA", 62],
    [10, "abAB", 8],
    [3, "abAB".repeat(5) + "baBA", 2],
    [20, "baBA".repeat(25), 70],
    [75, "baBA".repeat(9) + "abAB", 78],
    [95, "baBA abAB", 93],
  ];
  for (const [outside, hand, volume] of rows) {
    if (outside) await mpd.mpc("volume", `${outside}`);
    await daemon.play(hand, { step: 1 });
    await mpd.shows(new RegExp(`volume: *${volume}%`));
  }
  for (const state of [/paused/, /playing/]) {
    await daemon.play("30s 30S");
    await mpd.shows(state);
  }
  assert.equal(daemon.stderr, "");
});

it("with click among the button's events, the click pauses", needsMpd, async () => {
  const port = freeTcpPort();
  await using mpd = await startMpd(port, 50);
  await using daemon = await volumeKnob(port, "--button-events", "press,click");
  await daemon.play("s 30baBA 30S");
  await mpd.shows(/playing[^]*volume: 52%/);
  await daemon.play("30s 30S 30baBA");
  await mpd.shows(/paused[^]*volume: 54%/);
});

it("turns are dropped while it is absent or hangs, and count again after", needsMpd, async () => {
  const port = freeTcpPort();
  await using daemon = await volumeKnob(port);
  await daemon.printed(/MPD at localhost:\d+: Connection refused/);
  await daemon.play("baBA".repeat(9));
  await daemon.printed(/value 18/);
  await using mpd = await startMpd(port, 20);
  await daemon.play("abAB");
  await mpd.shows(/volume: 18%/);

  await mpd.signal("SIGSTOP");
  await daemon.play("25baBA".repeat(20));
  await daemon.printed(/value 56/);
  await sleep(600);
  await mpd.signal("SIGCONT");
  await daemon.printed(/too slowly|does not answer/);
  await daemon.play("abAB");
  await mpd.shows(/volume: 16%/);
});

it("a wrong password is named, and never shown", needsMpd, async () => {
  const port = freeTcpPort();
  await using _ = await startMpd(port, 20);
  await using daemon = await volumeKnob(port, "--volume", `mpd://hunter2@localhost:${port}`);
  await daemon.printed(/incorrect password; use mpd:\/\/PASSWORD@HOST/);
  const refused = await knob(["--volume", "mpd://hunter2@localhost:x"]);
  assert.match(refused.stderr, /--volume must be alsa, /);
  assert.doesNotMatch(daemon.stderr + refused.stderr, /hunter2/);
});

it("the recipe with a command seeks by the turn", needsMpd, async () => {
  const port = freeTcpPort();
  await using mpd = await startMpd(port, 20);
  const where = { MPD_HOST: `${PASSWORD}@127.0.0.1`, MPD_PORT: `${port}` };
  await mpd.mpc("seek", "30");
  await mpd.mpc("pause");
  await using daemon = await liveKnob([], { ...RECIPES["Seeking with a command"], ...where });
  await daemon.play("baBA".repeat(8), { step: 1 });
  await mpd.shows(/ 1:1[0-2]\//);
  await daemon.play("abAB");
  await mpd.shows(/ 1:0[5-7]\//);
});

it(
  "with slow answers, a hand that rocks is followed, and nothing is sent long after it",
  needsMpd,
  async () => {
    const port = freeTcpPort();
    await using mpd = await startMpd(port, 50);
    const sentAt = [];
    const onRequest = (text) => /^volume/.test(text) && sentAt.push(performance.now());
    using slow = await proxyTo(port, { answerMs: 120, onRequest });
    await using daemon = await volumeKnob(slow.port);
    await daemon.play("baBA");
    await mpd.shows(/volume: 52%/);
    await daemon.play("baBA abAB abAB ".repeat(15));
    await daemon.printed(/value -28/);
    const stoppedAt = performance.now();
    await sleep(2000);
    assert.ok(sentAt.length > 1 && sentAt.at(-1) < stoppedAt + 1000);
    await mpd.shows(/volume: [23]\d%/);
  },
);

it("a race with another client does not leave it above the ceiling", needsMpd, async () => {
  const port = freeTcpPort();
  await using mpd = await startMpd(port, 70);
  using racing = await proxyTo(port, {
    onRequest: (text) => /^volume 2/.test(text) && mpd.mpc("volume", "79"),
  });
  await using daemon = await volumeKnob(racing.port);
  await daemon.play("baBA");
  await mpd.shows(/volume: 80%/);
});

it("several outputs get one warning", needsMpd, async () => {
  const port = freeTcpPort();
  const more =
    'audio_output {\ntype "null"\nname "other"\nmixer_type "software"\nenabled "no"\n}\n';
  await using mpd = await startMpd(port, 50, { more });
  await using daemon = await volumeKnob(port);
  await daemon.play("baBA 100baBA");
  await daemon.printed(/several outputs/);
  await mpd.shows(/volume: *\d+%/);
  assert.match(daemon.stderr, /^.*MPD has several outputs.*--volume alsa\n$/);
});
