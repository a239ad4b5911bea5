// The real loop of volume/open.ts, on a simulated control and a clock that the test sets.
import assert from "node:assert/strict";
import { loudestOf } from "../../src/outputs/volume/model.ts";
import { open } from "../../src/outputs/volume/open.ts";
import { percentAt, valueAt } from "../../src/outputs/volume/scale.ts";

export const even = (max) => ({ min: 0, max, decibelsAt: () => undefined });
export const PI = {
  min: -10239,
  max: 400,
  decibelsAt: (value) => value === -10239 ? -99999.99 : value / 100,
};
export const DAC = { min: 0, max: 207, decibelsAt: (value) => (value - 207) / 2 };
export const SHORT = { min: 0, max: 12, decibelsAt: (value) => 2 * value - 24 };

/** A player reports percent, but its own mixer has steps of `size` percent. */
export const player = (size, round = Math.floor) => ({
  scale: even(100),
  channels: 1,
  size,
  round: (value) => Math.min(100, size * round(value / size)),
});

export function largestStep({ scale, size }) {
  return size ?? Math.max(percentAt(scale, scale.min + 1), 100 - percentAt(scale, scale.max - 1));
}

/** A control of this shape, which starts at `percent`, with the volume output open on it. */
export async function rigOf(shape, percent, limits = {}) {
  const rig = new Rig(shape).set(percent);
  const settings = rig.settings = { volumeFloor: 0, volumeMax: 100, ...limits };
  const knob = { warn: (text) => rig.warnings.push(text), log: (text) => rig.log.push(text) };
  rig.output = await open(settings, knob, rig.mixer, () => rig.now);
  return rig;
}

const FAILURE = "the control fails";

class Rig {
  now = 0;
  writes = [];
  warnings = [];
  log = [];
  /** What goes wrong during the current move. */
  #trouble = {};
  #isWatched = false;
  #wasTouched = false;

  mixer = {
    read: () => Promise.try(() => this.#read()),
    inspect: () => this.mixer.read(),
    watch: (isOn) => {
      this.#isWatched = isOn;
      this.#wasTouched &&= isOn;
    },
    [Symbol.dispose]() {},
  };

  constructor(shape) {
    this.shape = shape;
    this.isOn = shape.isOn;
  }

  /** Another program sets the volume. A second channel gets half of it. */
  set(percent) {
    const { scale, channels, round = (value) => value } = this.shape;
    const percents = [percent, percent / 2].slice(0, channels);
    this.values = percents.map((one) => round(valueAt(scale, one, 100)));
    this.#wasTouched = this.#isWatched;
    return this;
  }

  get heard() {
    return this.isOn === false ? 0 : loudestOf(this.shape, this.values);
  }

  /**
   * Sends turns together, with 0 for a press. Reading the control takes `ageMs`. Another client
   * sets `race` just before the first write. `fails` is "read" or "write".
   * `afterWrite` is called after the first write.
   */
  async move(turns, trouble = {}) {
    this.#trouble = { ...trouble };
    this.writes = [];
    const warningsBefore = this.warnings.length;
    for (const turn of turns) this.send(turn);
    // Closing waits until the moves are done. This mixer keeps working afterwards.
    await this.output.close();
    this.#trouble = {};
    for (const warning of this.warnings.slice(warningsBefore)) {
      assert.match(warning, new RegExp(`${FAILURE}|too old, and were dropped`));
    }
    return this;
  }

  send(turn, settings = this.settings) {
    this.output.send({ turn, madeAt: this.now }, { settings });
  }

  /** Sends turns one at a time. */
  async each(turns) {
    for (const turn of turns) await this.move([turn]);
    return this;
  }

  /** What `status` gets. */
  async state(trouble = {}) {
    this.#trouble = trouble;
    return await this.output.state(this.settings).finally(() => this.#trouble = {});
  }

  async #read() {
    // Like a real read, this lets the rest of the turns arrive.
    await null;
    this.now += this.#trouble.ageMs ?? 0;
    this.#failIf("read");
    const { values, isOn } = this;
    return {
      ...this.shape,
      name: "rig",
      values,
      isOn,
      wasTouched: this.#wasTouched,
      write: (write) => this.#write(write, values),
      advice: () => ({ notes: [] }),
      [Symbol.asyncDispose]() {},
    };
  }

  #write({ values, isOn }, valuesRead) {
    assert.ok(this.writes.push(values) < 8, "it keeps writing");
    this.#failIf("write");
    if (this.#trouble.race !== undefined) this.set(this.#trouble.race);
    this.#trouble.race = undefined;
    const { round } = this.shape;
    if (values) {
      // A player is told the change, and not the new level.
      this.values = round
        ? [round(Math.max(0, this.values[0] + values[0] - valuesRead[0]))]
        : values;
      this.#wasTouched = this.#isWatched;
    }
    this.isOn = isOn ?? this.isOn;
    if (this.writes.length === 1) this.#trouble.afterWrite?.();
  }

  #failIf(moment) {
    if (this.#trouble.fails === moment) throw new Error(FAILURE);
  }
}
