import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { it } from "node:test";
import { decodePacket, encodePacket } from "../../src/core/packet.ts";
import { fc } from "../support.ts";

it("packets round-trip, and read as the original's listeners read them", async () => {
  const event = fc.constantFrom(..."RLCUHGSV");
  await fc.assert(fc.property(event, fc.integer(), fc.nat(), (event, value, lapse) => {
    const bytes = Buffer.from(encodePacket({ event, value, lapse }));
    assert.deepEqual(decodePacket(bytes), { event, value, lapse });
    assert.deepEqual(
      [bytes.length, bytes.toString("ascii", 0, 1), bytes.readInt32BE(1), bytes.readInt32BE(5)],
      [9, event, value, lapse],
    );
  }));
});

it("a datagram of another length or letter is no packet", () => {
  for (const text of ["", "R", "R1234567", "R123456789", "X12345678"]) {
    assert.equal(decodePacket(Buffer.from(text)), undefined);
  }
});

it("a field that does not fit is refused", () => {
  for (const bad of [{ event: "RL" }, { value: 2 ** 31 }, { value: 0.5 }, { lapse: NaN }]) {
    assert.throws(() => encodePacket({ event: "R", value: 0, lapse: 0, ...bad }), RangeError);
  }
});
