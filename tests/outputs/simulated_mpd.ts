// The player's real loop, run against a simulated MPD on a simulated clock. The simulation copies
// what radio_test.ts shows of the real MPD: it opens a stream in the background, skips one that
// fails or ends, and keeps an error only when there is nothing left to skip to.
import assert from "node:assert/strict";
import { setImmediate } from "node:timers";
import { MpdRefusal } from "../../src/outputs/mpd.ts";
import { PlayerLoop } from "../../src/outputs/player/loop.ts";

/** After how long each kind of entry starts to sound, and after how long MPD leaves it. */
export const KINDS = {
  file: { soundsAt: 0, endsAt: Infinity },
  sound: { soundsAt: 30, endsAt: Infinity },
  slow: { soundsAt: 2000, endsAt: Infinity },
  drops: { soundsAt: 30, endsAt: 1500 },
  dead: { soundsAt: Infinity, endsAt: 5 },
  slowdead: { soundsAt: Infinity, endsAt: 2000 },
  silent: { soundsAt: Infinity, endsAt: Infinity },
};

const ACTIONS = { R: { does: "skip", by: 1 }, L: { does: "skip", by: -1 }, C: { does: "toggle" } };

class SimulatedMpd {
  name = "MPD";
  now = 0;
  state = "play";
  /** `[time, position]` of each entry that the player told it to play. */
  tuned = [];
  /** Every position that MPD has been on. */
  visited = new Set();
  #startedAt = -60_000;
  #error;

  constructor(kinds, position) {
    Object.assign(this, { kinds, position });
  }

  play(position, at = this.now) {
    Object.assign(this, { position, state: "play" });
    [this.#startedAt, this.#error] = [at, undefined];
    this.visited.add(position);
  }

  advanceTo(time) {
    this.now = Math.max(this.now, time);
    while (this.state === "play") {
      const { soundsAt, endsAt } = KINDS[this.kinds[this.position]];
      if (this.#startedAt + endsAt > this.now) return;
      if (this.position + 1 < this.kinds.length) {
        this.play(this.position + 1, this.#startedAt + endsAt);
      } else {
        Object.assign(this, { position: undefined, state: "stop" });
        this.#error = soundsAt === Infinity ? "Failed to decode" : undefined;
      }
    }
  }

  status() {
    const { state, position, kinds } = this;
    const status = { state, playlistlength: `${kinds.length}`, error: this.#error };
    if (position === undefined) return Promise.resolve(status);
    const hasSound = this.now - this.#startedAt >= KINDS[kinds[position]].soundsAt;
    return Promise.resolve({
      ...status,
      song: `${position}`,
      songid: `${position + 100}`,
      nextsongid: `${position + 101}`,
      audio: state !== "stop" && hasSound ? "48000:24:1" : undefined,
      duration: kinds[position] === "file" ? "120" : undefined,
    });
  }

  ask(commands) {
    for (const [command, number] of commands.split("\n").map((line) => line.split(" "))) {
      if (command === "playlistinfo") return this.#describe(Number(number));
      if (command === "stop" || command === "pause") this.state = command;
      if (!command.startsWith("play")) continue;
      const position = number ? number - 100 : this.position ?? 0;
      assert.ok(this.state === "stop" || this.kinds[position] === "file", "MPD would block");
      this.play(position);
      this.tuned.push([this.now, position]);
    }
    return Promise.resolve("OK\n");
  }

  #describe(position) {
    if (!this.kinds[position]) return Promise.reject(new MpdRefusal("Bad song index", 2));
    const file = this.kinds[position] === "file" ? "a.au\nTime: 120" : "http://radio/?key=secret";
    return Promise.resolve(`file: ${file}\nPos: ${position}\nId: ${position + 100}\nOK\n`);
  }
}

/**
 * Runs a script of `[time, event]`, and returns once the loop has gone idle. An event is `R`, `L`,
 * `C`, or a function of the MPD and the loop.
 */
export async function simulate(kinds, position, script) {
  const mpd = new SimulatedMpd(kinds, position);
  const [warnings, waits, events] = [[], [], [...script]];
  function runNextEvent() {
    const [time, event] = events.shift();
    mpd.advanceTo(time);
    if (event in ACTIONS) loop.add(ACTIONS[event], time);
    else event(mpd, loop);
  }
  function wait(ms, interrupt) {
    assert.ok(waits.push(ms) < 9999 && ms < Infinity, "the loop never goes idle");
    return sleepUntil(mpd.now + ms, interrupt);
  }
  async function sleepUntil(end, interrupt) {
    let isInterrupted = false;
    interrupt.then(() => isInterrupted = true);
    while (await null, !isInterrupted && events[0]?.[0] < end) runNextEvent();
    if (!isInterrupted) mpd.advanceTo(end);
  }
  const loop = new PlayerLoop(mpd, { now: () => mpd.now, wait }, (text) => warnings.push(text));
  while (events.length > 0) {
    runNextEvent();
    // The loop waits for no real timer, so it is idle by the time that this one fires.
    await new Promise((done) => setImmediate(done));
  }
  return Object.assign(mpd, { warnings, waits, loop });
}
