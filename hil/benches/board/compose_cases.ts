// The image under each compose file, with only the chip and the pins changed.
import assert from "node:assert/strict";
import { ROOT } from "../../../tools/script.ts";
import {
  type BoardTest,
  expectPackets,
  FIRST_PINS,
  SECOND_PINS,
  until,
  untilReading,
  wiring,
} from "./checks.ts";
import type { Board } from "./machine.ts";

/** The variables that move a file's knobs to the board's pins, and each knob's pins and port. */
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

function testOfFile(file: string): BoardTest {
  const { environment, knobs } = /two-knobs/.test(file) ? TWO_KNOBS : ONE_KNOB;
  const compose = `docker compose --ansi never -p test -f /mnt/deploy/${file} -f /run/pins.json`;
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

    // Another container takes the listener's address, so that only its name can find it again.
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

  return {
    name: `image: ${file}`,
    async run(board) {
      await loadImages(board);
      const pins = JSON.stringify({ services: { knob: { environment } } });
      await board.shell(`echo '${pins}' >/run/pins.json`);
      try {
        await run(board);
      } catch (error) {
        throw new Error(`${(error as Error).message}; ${await board.shell(`${compose} logs`)}`);
      } finally {
        await board.shell(`docker rm -f squatter; ${compose} down -v -t 0`);
      }
    },
  };
}

/** It reads the checkout only when called, because a bundle of the suite runs without one. */
export function composeTests(): BoardTest[] {
  return [...Deno.readDirSync(`${ROOT}deploy`)]
    .map(({ name }) => name).filter((name) => /^compose.*\.yaml$/.test(name)).sort().map(
      testOfFile,
    );
}
