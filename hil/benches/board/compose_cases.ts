// Runs the image with each Compose file. Only the chip and the pins are changed.
import assert from "node:assert/strict";
import { sketch } from "../../../src/waveform/sketch.ts";
import { ROOT } from "../../../tools/script.ts";
import {
  type BoardTest,
  expectPackets,
  expectStream,
  FIRST_PINS,
  getCommand,
  SECOND_PINS,
  until,
  untilReading,
  wiring,
  write,
} from "./checks.ts";
import type { Board } from "./machine.ts";

/** `environment` moves a file's knobs to the board's pins. `knobs` lists their pins and ports. */
const ONE_KNOB = { environment: wiring(FIRST_PINS), knobs: [{ pins: FIRST_PINS }] };
const TWO_KNOBS = {
  environment: [...wiring(FIRST_PINS), ...wiring(SECOND_PINS, "RENC_TUNING")],
  knobs: [{ pins: FIRST_PINS, port: 8001 }, { pins: SECOND_PINS, port: 8002 }],
};

async function loadImages(board: Board): Promise<void> {
  await board.shell(`systemctl start docker
    docker image inspect rotary-knob >/dev/null && exit
    docker import /srv/node.tar node:22-slim
    docker load -i /mnt/image.tar`);
}

function composeCommand(path: string, project = "test"): string {
  return `docker compose --ansi never -p ${project} -f ${path} -f /run/pins.json`;
}

/** Adds the containers' logs to a failure, and removes the containers afterwards. */
function composeTest(
  name: string,
  compose: string,
  environment: string[],
  run: (board: Board) => Promise<void>,
): BoardTest {
  return {
    name: `image: ${name}`,
    async run(board) {
      await loadImages(board);
      const pins = JSON.stringify({ services: { knob: { environment } } });
      await board.shell(`echo '${pins}' >/run/pins.json`);
      try {
        await run(board);
      } catch (error) {
        throw new Error(`${(error as Error).message}; ${await board.shell(`${compose} logs`)}`);
      } finally {
        await board.shell(`docker rm -f squatter || true; ${compose} down -v -t 0`);
      }
    },
  };
}

function testOfFile(file: string): BoardTest {
  const { environment, knobs } = /two-knobs/.test(file) ? TWO_KNOBS : ONE_KNOB;
  const compose = composeCommand(`/mnt/deploy/${file}`);
  const log = "docker logs test-app-1";
  const text = Deno.readTextFileSync(`${ROOT}deploy/${file}`);

  async function startApp(board: Board): Promise<void> {
    await board.shell(`${compose} up -d --force-recreate app`);
    await until(board, "docker exec test-app-1 grep -q :1F41 /proc/net/udp");
  }
  async function turnAll(board: Board, from: number): Promise<void> {
    for (const knob of knobs) await expectPackets(board, { ...knob, log, from });
  }

  async function run(board: Board): Promise<void> {
    await board.shell(`${compose} up -d knob`);
    await untilReading(board, 3 * knobs.length);
    await startApp(board);
    await turnAll(board, 0);
    if (text.includes("healthcheck")) {
      assert.match(
        await board.shell(`${compose} exec -T knob rotary-knob status`),
        /^Position +1$/m,
      );
    }

    // Another container takes the listener's address, so the daemon must look up its name again.
    const address =
      "docker inspect -f '{{.NetworkSettings.Networks.test_default.IPAddress}}' test-app-1";
    const before = await board.shell(address);
    await board.shell(`${compose} rm -fs app
      docker run -d --name squatter --network test_default node:22-slim sleep 999`);
    await startApp(board);
    assert.notEqual(await board.shell(address), before);
    await turnAll(board, 1);

    await board.shell(`${compose} stop knob`);
    assert.equal(await board.shell("docker inspect -f '{{.State.ExitCode}}' test-knob-1"), "0");
    if (!text.includes("STATE_FILE")) return;
    await board.shell(`${compose} start knob`);
    await untilReading(board, 3 * knobs.length);
    await turnAll(board, 2);
  }

  return composeTest(file, compose, environment, run);
}

async function copyExample(board: Board, example: string): Promise<void> {
  for (const { name } of [...Deno.readDirSync(`${ROOT}examples/${example}`)]) {
    const text = Deno.readTextFileSync(`${ROOT}examples/${example}/${name}`);
    await write(board, `/run/${example}/${name}`, text);
  }
}

/** The board has no browser, so Node asks for what a browser would. */
function testOfKiosk(): BoardTest {
  const compose = composeCommand("/run/kiosk/compose.yaml", "kiosk");

  async function run(board: Board): Promise<void> {
    await copyExample(board, "kiosk");
    await board.shell(`${compose} up -d`);
    await untilReading(board);
    await expectStream(board, "docker exec kiosk-page-1 node", "http://knob:8080/events");

    await until(board, `${getCommand("http://127.0.0.1:8000/")} | grep '<title>Kiosk'`);
    assert.match(
      await board.shell(getCommand("http://127.0.0.1:8080/events", "http://localhost:8000")),
      /^200 .*allow-origin http:\/\/localhost:8000/i,
    );
    const published = await board.shell("docker port kiosk-knob-1; docker port kiosk-page-1");
    assert.deepEqual(published.match(/(?<=-> ).*/g), ["127.0.0.1:8080", "127.0.0.1:8000"]);
  }

  return composeTest("the example kiosk and its stream", compose, wiring(FIRST_PINS), run);
}

/** The last step of docs/your-own-app.md. */
function testOfExample(): BoardTest {
  // Its own project name keeps its app's image apart from the listener's image in the other tests.
  const compose = composeCommand("/run/menu/compose.yaml", "menu");
  const lastLine = "docker logs --tail 1 menu-app-1";

  async function run(board: Board): Promise<void> {
    /**
     * The edges are far apart, because a busy host can stop the board for a quarter of a second.
     */
    async function expectAfter(moves: string, line: string): Promise<void> {
      await board.play(sketch(moves, { step: 400 }), FIRST_PINS);
      await until(board, `[ "$(${lastLine})" = '${line}' ]`);
    }
    await copyExample(board, "menu");
    await board.shell(`${compose} up -d`);
    await untilReading(board);
    await expectAfter("", "Menu: [Radio] Lights Timer About");
    await expectAfter("baBA baBA", "Menu: Radio Lights [Timer] About");
    await expectAfter("s S baBA", "Timer: Start [Stop]");
    await expectAfter("s S", "Selected Stop");
    await expectAfter("s 2000S", "Menu: Radio Lights [Timer] About");

    // The restart resets the position from 3 to 0, so the next turn sends 1. The cursor must still
    // move one item to the right.
    await board.shell(`${compose} restart knob`);
    await untilReading(board);
    await expectAfter("baBA", "Menu: Radio Lights Timer [About]");
  }

  return composeTest("the example menu", compose, wiring(FIRST_PINS), run);
}

/**
 * Reads the checkout's files when called, and not on import, as a bundled suite has no checkout.
 */
export function composeTests(): BoardTest[] {
  const files = [...Deno.readDirSync(`${ROOT}deploy`)].map(({ name }) => name)
    .filter((name) => /^compose.*\.yaml$/.test(name));
  return [...files.sort().map(testOfFile), testOfExample(), testOfKiosk()];
}
