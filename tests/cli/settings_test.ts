import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { splitArguments } from "../../src/cli/arguments.ts";
import { inputsOf } from "../../src/gpio/wiring.ts";
import { readTable, tidyNames } from "../../src/settings/options.ts";
import { listenersOf, SETTINGS } from "../../src/settings/table.ts";
import { CORPUS, knob, ROOT } from "../support.ts";

const read = (env, flags = {}) => readTable(SETTINGS, new Map(Object.entries(flags)), env);
const wiring = (settings) => inputsOf(settings).map(({ pin, bias }) => `${pin} ${bias}`).join();

describe("settings", () => {
  it("default as in the original, with pull-ups, and an empty variable is unset", () => {
    const settings = read({
      RENC_LISTENER_ADDRESS: "",
      RENC_LISTENER_PORT: "",
      RENC_SW_GPIO_PIN: " ",
    });
    assert.deepEqual(listenersOf(settings), [{ hostname: "localhost", port: 8001 }]);
    assert.equal(wiring(settings), "17 pull-up,27 pull-up,22 pull-up");
  });

  it("come from variables, and the flag wins", () => {
    const env = { RENC_CLK_GPIO_PIN: "0", RENC_DT_GPIO_PIN: "6", RENC_SW_GPIO_PIN: "none" };
    assert.equal(wiring(read(env, { "--dt-gpio-pin": "7", "--bias": "as-is" })), "0 as-is,7 as-is");
    assert.equal(read({ RENC_INVERT: "1" }, { "--invert": "0" }).invert, false);
    assert.equal(read({ RENC_MIN: "junk" }, { "--min": "-5" }).min, -5);
  });

  it("take a value after a space or =, negative or not", async () => {
    const args = ["--min", "-5", "set", "--max=7", "--wrap", "-3", "--invert=0"];
    const { flags, words } = await splitArguments(args, SETTINGS);
    assert.deepEqual([...flags].join(" "), "--min,-5 --max,7 --wrap,1 --invert,0");
    assert.deepEqual(words, ["set", "-3"]);
  });

  it("give an active-high button a pull-down", () => {
    assert.match(wiring(read({}, { "--sw-active-high": "1" })), /27 pull-up,22 pull-down/);
  });

  it("log for exactly LOG_ENABLED=1", () => {
    const logs = ["1", "true", "0", " 1", "x"].map((text) =>
      read({ LOG_ENABLED: text }).logEnabled
    );
    assert.deepEqual(logs, [true, false, false, false, false]);
  });

  it("name each listener once, and a repeated flag adds to its list", async () => {
    const lists = ["localhost,App,[::1]:9", "127.0.0.1:8001,app:8001,[0:0::1]:9,app:7"];
    const args = lists.flatMap((list) => ["--listener-address", list, "--max", `${list.length}`]);
    const settings = readTable(SETTINGS, (await splitArguments(args, SETTINGS)).flags);
    assert.deepEqual(
      listenersOf(settings).map(({ hostname, port }) => `${hostname} ${port}`),
      ["localhost 8001", "App 8001", "::1 9", "app 7"],
    );
    assert.equal(settings.max, lists[1].length);
  });

  it("are taken from env files as people save them", () => {
    const { stateFile, clkGpioPin, dtGpioPin, min, max, chip } = read(tidyNames({
      "\uFEFFRENC_CLK_GPIO_PIN": "GPIO5\r",
      "export RENC_DT_GPIO_PIN": "'bcm 6'",
      "RENC_STATE_FILE": '"s.json"',
      "RENC_MIN ": " -3",
      "RENC_MAX": '""',
      "RENC_CHIP": '"a" "b"',
    }));
    assert.deepEqual(
      [stateFile, clkGpioPin, dtGpioPin, min, max, chip],
      ["s.json", 5, 6, -3, undefined, '"a" "b"'],
    );
  });

  it("take several listeners, each with an optional port", () => {
    const env = {
      RENC_LISTENER_ADDRESS: "my_app, [::1]:9000,::1,127.0.0.1:7",
      RENC_LISTENER_PORT: "5",
    };
    assert.deepEqual(
      listenersOf(read(env)).map(({ hostname, port }) => `${hostname} ${port}`),
      ["my_app 5", "::1 9000", "::1 5", "127.0.0.1 7"],
    );
    for (const bad of ["a,,b", "app:0", "app:x", "[::1", "a b", "8001", "1.2.3.999", "udp://app"]) {
      assert.throws(() => read({ RENC_LISTENER_ADDRESS: bad }), /RENC_LISTENER_ADDRESS/, bad);
    }
  });
});

describe("exit 2 with one line for", () => {
  const cases = [
    [[], { RENC_LISTENER_PORT: "0" }, /RENC_LISTENER_PORT must be .* from 1 to 65535/],
    [["--clk-gpio-pin", "abc"], {}, /--clk-gpio-pin is "abc", but must be a GPIO/],
    [[], { RENC_CLK_GPIO_PIN: "529" }, /17 was probably meant/],
    [["--dt-gpio-pin", "22"], {}, /RENC_DT_GPIO_PIN.*RENC_SW_GPIO_PIN.*both 22/],
    [["--edges-per-detent", "3"], {}, /one of 4, 2, 1/],
    [["--invrt"], {}, /no flag "--invrt"; did you mean --invert\?/],
    [["--json"], {}, /run has no flag "--json"/],
    [["--min", "--wrap"], {}, /--min needs a value/],
    [["--min", "5", "--max", "1"], {}, /--min .* is 5.*--max .* is 1/],
    [["--wrap"], {}, /--wrap .* needs both/],
    [["--button-events", "press,tap"], {}, /press, release, hold/],
    [["spin"], {}, /no command "spin"/],
    [["replay"], {}, /needs its FILE/],
    [["replay", "a", "b"], {}, /does not take "b"/],
    [["replay", "no\x1b[2J\nfile"], {}, /no\\u\{1b\}\[2J\\u\{a\}file: No such file/],
    [["replay", "."], {}, /Is a directory/],
    [["replay", "x", "--speed", "0"], {}, /--speed is "0"/],
    [["set", "1.5", "--control-port", "1"], {}, /position is "1.5"/],
    [["get"], {}, /--control-port/],
    [["record", `${CORPUS}worn.vcd`], {}, /exists.*--force/],
  ];
  for (const [args, env, reason] of cases) {
    it(`${reason}`, async () => {
      const { status, stdout, stderr } = await knob(args, env);
      assert.match(stderr, /^rotary-knob: .*\n$/);
      assert.match(stderr, reason);
      assert.deepEqual([status, stdout], [2, ""]);
    });
  }
});

it("a failure of the device exits 1 with one line, logging or not", async () => {
  const { status, stderr } = await knob(["--chip", "/no/such/chip"]);
  assert.equal(status, 1);
  assert.match(stderr, /^rotary-knob: .*(libgpiod|GPIO).*\n$/);
});

it("a misspelt variable gets a warning", async () => {
  const { status, stderr } = await knob(["replay", `${CORPUS}worn.vcd`], {
    RENC_LISTNER_PORT: "1",
    LOG_ENABLED: '"1"',
  });
  assert.equal(status, 0);
  assert.match(stderr, /warning: RENC_LISTNER_PORT .*did you mean RENC_LISTENER_PORT\?/);
  assert.match(stderr, /warning: LOG_ENABLED must be exactly 1/);
});

it("--help and --version answer, whatever the variables", async () => {
  const env = { RENC_LISTENER_PORT: "x" };
  assert.match((await knob(["--help"], env)).stdout, /replay FILE.*RENC_LISTENER_PORT/s);
  const { version } = JSON.parse(Deno.readTextFileSync(`${ROOT}deno.json`));
  assert.equal((await knob(["--version"], env)).stdout, `rotary-knob ${version}\n`);
});
