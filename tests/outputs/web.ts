// What the tests of the web server share.
import { start } from "../support.ts";

export function freeTcpPort() {
  using listener = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  return listener.addr.port;
}

/** `simulate` with a web server. `play` gives it a line of script, and waits for that line's end. */
export async function webKnob(port, env = {}) {
  const program = start(["simulate"], {
    RENC_LISTENER_ADDRESS: "none",
    RENC_WEB_PORT: `${port}`,
    ...env,
  });
  let lines = 0;
  async function play(script) {
    await program.write(`${script}\n`);
    await program.printed(new RegExp(`done ${++lines}\n`));
  }
  await play("");
  return Object.assign(program, { play });
}

/** The settings for buttons with these names. */
export function buttons(...names) {
  const pins = names.map((name, i) => [`RENC_${name.toUpperCase()}_SW_GPIO_PIN`, `${5 + i}`]);
  return { RENC_BUTTONS: names.join(), ...Object.fromEntries(pins) };
}
