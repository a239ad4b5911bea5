// `setup --button`, with a real press.
import assert from "node:assert/strict";
import { sketch } from "../../../../src/waveform/sketch.ts";
import { Driver } from "../../../runner/driver.ts";
import type { Test } from "../../../runner/session.ts";
import { SOME_TURNS } from "./assertions.ts";

export const SETUP_BUTTON: Test = {
  name: "setup adds a button after one press, and then the button and the knob both work",
  async run(session) {
    const driver = session.cleanUp.use(
      await Driver.open({ ...session.bench.driver, pins: [5, 6, 13] }),
    );
    await driver.play(sketch(""));
    const file = await Deno.makeTempFile();
    session.cleanUp.defer(() => Deno.remove(file));
    await Deno.writeTextFile(file, "RENC_EDGES_PER_DETENT=4\n");

    // The bench's own chip and listener come as variables, which setup would write down.
    const env = { RENC_LISTENER_ADDRESS: "" };
    const setup = session.knob(["setup", "--config", file, "--button", "go"], { env });
    await setup.write("13\n");
    await setup.printed(/Press the button/);
    await driver.play(sketch("300s 120S"));
    await setup.printed(/Presses: 1[^]*What should the button do/);
    await setup.write("command\necho pressed $KNOB_EVENT\ny\n");
    assert.equal(await setup.ended(), 0, setup.stdout + setup.stderr);
    const lines = (await Deno.readTextFile(file)).match(/^RENC_GO_(?!CHIP|LIBGPIOD).*/gm);
    assert.deepEqual(lines, ["RENC_GO_SW_GPIO_PIN=13", "RENC_GO_EXEC='echo pressed $KNOB_EVENT'"]);

    const listener = await session.listen();
    const daemon = await session.start(listener.port, ["--config", file]);
    await daemon.printed(/^go: reading /m);
    await Promise.all([driver.play(sketch("50s 120S")), session.expect(SOME_TURNS, listener)]);
    await daemon.printed(/pressed C/);
    await session.stop(daemon);
  },
};
