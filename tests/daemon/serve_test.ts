import assert from "node:assert/strict";
import { it } from "node:test";
import { atOnce } from "../../src/daemon/playback.ts";
import { serve } from "../../src/daemon/serve.ts";
import { Sender } from "../../src/net/sender.ts";
import { sketch } from "../../src/waveform/sketch.ts";
import { settingsOf } from "../support.ts";

it("a knob that moves has its listener's name looked up again, before any detent", async (t) => {
  const refresh = t.mock.method(Sender.prototype, "refresh");
  const batches = [{ edges: sketch("b"), now: 1e9 }];
  const counts = [];
  await serve([{
    settings: settingsOf({ listenerPort: 9 }),
    open: () => atOnce(() => Promise.resolve(batches.pop() ?? null)),
    warn: assert.fail,
    onReady: () => counts.push(refresh.mock.callCount()),
    onPass: () => void counts.push(refresh.mock.callCount()),
  }], new AbortController().signal);
  refresh.mock.restore();
  assert.equal(counts[1], counts[0] + 1);
});
