// The player's real loop, run against a simulated MPD or Mopidy on a simulated clock. The
// simulation copies what radio_test.ts and mopidy_test.ts show of the real servers.
import assert from "node:assert/strict";
import { setImmediate } from "node:timers";
import { MpdRefusal } from "../../src/outputs/mpd.ts";
import { PlayerLoop } from "../../src/outputs/player/loop.ts";
import { PLAYER_ACTIONS } from "../../src/settings/letters.ts";

/** After how long each kind of entry starts to sound, and after how long MPD leaves it. */
export const KINDS = {
  file: { soundsAt: 0, endsAt: Infinity },
  podcast: { soundsAt: 30, endsAt: Infinity },
  sound: { soundsAt: 30, endsAt: Infinity },
  slow: { soundsAt: 2000, endsAt: Infinity },
  drops: { soundsAt: 30, endsAt: 1500 },
  dead: { soundsAt: Infinity, endsAt: 5 },
  slowdead: { soundsAt: Infinity, endsAt: 2000 },
  silent: { soundsAt: Infinity, endsAt: Infinity },
};

const LETTERS = PLAYER_ACTIONS.read("R=next,L=previous,C=toggle");
const actionOf = (name) => LETTERS.get(name) ?? PLAYER_ACTIONS.read(`C=${name}`).get("C");

/** It opens a stream in the background, and skips one that fails or ends. */
class SimulatedMpd {
  name = "MPD";
  now = 0;
  state = "play";
  /** How long it shows a stop with the error, before it goes on from a station that failed. */
  blinkMs = 0;
  hasCard = true;
  /** With `random`, it plays every third entry. With `consume`, it deletes those that it leaves. */
  random = false;
  consume = false;
  /** `[time, position]` of each entry that the player told it to play. */
  tuned = [];
  /** Every position that MPD has been on. */
  visited = new Set();
  /** Stands for the `idle` command. */
  onChange = () => {};
  startedAt = -60_000;
  hasSound = true;
  error;
  #failures = 0;
  #goesOnAt = Infinity;

  constructor(kinds, position) {
    Object.assign(this, { kinds: [...kinds], position, ids: kinds.map((_, i) => i + 100) });
  }

  get kind() {
    return this.kinds[this.position];
  }

  get next() {
    const { position, kinds: { length } } = this;
    if (this.random) return (position + 3) % length;
    return position + 1 < length ? position + 1 : undefined;
  }

  /** When it will next change by itself. */
  get changesAt() {
    if (this.state !== "play") return this.#goesOnAt;
    const { soundsAt, endsAt } = KINDS[this.kind];
    return this.startedAt + Math.min(this.hasSound ? Infinity : soundsAt, endsAt);
  }

  play(position) {
    this.#failures = 0;
    this.start(position);
  }

  start(position) {
    Object.assign(this, { position, state: "play", startedAt: this.now, hasSound: false });
    [this.error, this.#goesOnAt] = [undefined, Infinity];
    this.visited.add(position);
    this.onChange();
  }

  stop() {
    [this.state, this.#goesOnAt] = ["stop", Infinity];
  }

  /** Every station is dead from now on, and the one that is playing hangs up. */
  loseNetwork() {
    this.kinds.fill("dead");
    if (this.state === "play") this.goOn();
  }

  advanceTo(time) {
    while (this.changesAt <= Math.max(this.now, time)) {
      this.now = Math.max(this.now, this.changesAt);
      this.change();
      this.onChange();
    }
    this.now = Math.max(this.now, time);
  }

  change() {
    if (this.state === "stop") return this.goOn();
    if (this.hasSound) return this.#failures = 0, this.goOn();
    if (KINDS[this.kind].soundsAt === Infinity) {
      [this.state, this.error] = ["stop", "Failed to decode http://radio/?key=secret"];
      // When every entry has failed, it stays on the last.
      if (++this.#failures < this.kinds.length) this.#goesOnAt = this.now + this.blinkMs;
      return;
    }
    this.hasSound = true;
    if (!this.hasCard) [this.state, this.error] = ["pause", 'Failed to open "DAC" (alsa)'];
  }

  goOn() {
    const next = this.leaveFor(this.next);
    if (next !== undefined) return this.start(next);
    this.stop();
    this.position = undefined;
    this.onChange();
  }

  /** Returns the position of the entry `to`, once `consume` has deleted the current one. */
  leaveFor(to) {
    if (!this.consume || this.position === undefined || to === this.position) return to;
    for (const list of [this.kinds, this.ids]) list.splice(this.position, 1);
    return to > this.position ? to - 1 : to;
  }

  fields() {
    const { state, position, next, ids } = this;
    const isOpen = state !== "stop" && this.hasSound;
    return {
      state,
      playlistlength: ids.length,
      random: +this.random,
      consume: +this.consume,
      error: this.error,
      ...position !== undefined &&
        { song: position, songid: ids[position], nextsong: next, nextsongid: ids[next] },
      ...isOpen && { audio: "48000:24:1", elapsed: (this.now - this.startedAt) / 1000 },
      duration: isOpen && ["file", "podcast"].includes(this.kind) ? 120 : undefined,
    };
  }

  status() {
    this.advanceTo(this.now);
    const fields = Object.entries(this.fields()).filter(([, value]) => value !== undefined);
    return Promise.resolve(Object.fromEntries(fields.map(([name, value]) => [name, `${value}`])));
  }

  ask(commands) {
    for (const [command, number] of commands.split("\n").map((line) => line.split(" "))) {
      if (command === "playlistinfo") return this.#describe(Number(number));
      if (command === "seekcur" && this.kind === "podcast") {
        this.error = "Not seekable";
        return Promise.reject(new MpdRefusal("MPD: Not seekable", 5));
      }
      if (command === "stop") this.stop();
      if (command === "pause" && this.state === "play") this.state = "pause";
      if (command === "next") this.goOn();
      if (command === "previous") this.play(this.previous);
      if (command === "play" && this.state === "pause" && this.hasCard) this.state = "play";
      else if (command.startsWith("play")) {
        const position = number ? this.ids.indexOf(+number) : this.position ?? 0;
        assert.ok(this.state === "stop" || this.kinds[position] === "file", "MPD would block");
        this.tuned.push([this.now, position]);
        this.play(position);
      }
    }
    return Promise.resolve("OK\n");
  }

  get previous() {
    const { position, kinds: { length } } = this;
    return this.random ? (position + 3 * length - 3) % length : Math.max(0, position - 1);
  }

  /** The queue gives no length for a podcast. */
  #describe(position) {
    if (!this.kinds[position]) return Promise.reject(new MpdRefusal("Bad song index", 2));
    const file = this.kinds[position] === "file" ? "a.au\nTime: 120" : this.station;
    return Promise.resolve(`file: ${file}\nPos: ${position}\nId: ${this.ids[position]}\nOK\n`);
  }
  station = "http://radio/?key=secret";
}

/** It skips dead stations with no error, and shows each new entry only after `lagMs`. */
class SimulatedMopidy extends SimulatedMpd {
  station = "tunein:station:s1\nTime: 0";
  lagMs = 0;
  /** Whether the first status of a new entry still names the old one. */
  isTorn = false;
  #pending = [];
  #old;

  get changesAt() {
    return this.#pending[0]?.at ?? super.changesAt;
  }

  get previous() {
    return this.random || this.consume ? this.position : super.previous;
  }

  play(position) {
    while (this.kinds[position] === "dead") position++;
    if (position < this.kinds.length) {
      this.#pending.push({ id: this.ids[position], at: this.now + this.lagMs });
    } else [this.state, this.position] = ["stop", undefined];
  }

  goOn() {
    this.play(this.next ?? Infinity);
    this.onChange();
  }

  change() {
    if (this.#pending.length === 0) return super.change();
    const { song, songid } = super.fields();
    if (this.isTorn && !this.consume) this.#old = { song, songid };
    this.start(this.leaveFor(this.ids.indexOf(this.#pending.shift().id)));
    this.hasSound = true;
  }

  fields() {
    const { audio: _, duration = 0, ...fields } = super.fields();
    const old = this.#old;
    this.#old = undefined;
    return { ...fields, ...old, xfade: 0, time: fields.elapsed >= 0 ? `0:${duration}` : undefined };
  }
}

/**
 * Runs a script of `[time, event]`, and returns once the loop has gone idle. An event is `R`, `L`,
 * `C`, the name of an action, or a function of the MPD and the loop. `traits` are set on the MPD,
 * and `lagMs` among them makes it a Mopidy.
 */
export async function simulate(kinds, position, script, traits = {}) {
  const mpd = new ("lagMs" in traits ? SimulatedMopidy : SimulatedMpd)(kinds, position);
  const [warnings, waits, events] = [[], [], [...script]];
  const nextTime = () => Math.min(events[0]?.[0] ?? Infinity, mpd.changesAt);
  function runNextEvent() {
    if (mpd.changesAt <= nextTime()) return mpd.advanceTo(mpd.changesAt);
    const [time, event] = events.shift();
    mpd.advanceTo(time);
    if (typeof event === "string") loop.add(actionOf(event), time);
    else event(mpd, loop);
  }
  function wait(ms, interrupt) {
    assert.ok(waits.push(ms) < 9999 && ms < Infinity, "the loop never goes idle");
    return sleepUntil(mpd.now + ms, interrupt);
  }
  async function sleepUntil(end, interrupt) {
    let isInterrupted = false;
    interrupt.then(() => isInterrupted = true);
    while (await null, !isInterrupted && nextTime() < end) runNextEvent();
    if (!isInterrupted) mpd.advanceTo(end);
  }
  const loop = new PlayerLoop(mpd, { now: () => mpd.now, wait }, (text) => warnings.push(text));
  Object.assign(mpd, traits, { warnings, onChange: () => loop.notice() }).onChange();
  // The loop waits for no real timer, so it is idle by the time that this one fires.
  while (await new Promise((done) => setImmediate(done)), events.length > 0) runNextEvent();
  return Object.assign(mpd, { waits, loop });
}
