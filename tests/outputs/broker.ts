// Debian's mosquitto on loopback, and its own client as the subscriber.
import { Process } from "../../tools/process.ts";
import { run } from "../../tools/script.ts";
import { tempFile, without } from "../support.ts";

export const needsBroker = { skip: without("mosquitto") || without("mosquitto_sub") };

export function freeTcpPort() {
  using socket = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  return socket.addr.port;
}

/** A broker that accepts anyone on `port`. `more` is the configuration of further listeners. */
export async function startBroker(port, more = "") {
  // As root it would otherwise change to a user who cannot read the tests' files.
  const config =
    `per_listener_settings true\nuser root\nlistener ${port} 127.0.0.1\nallow_anonymous true\n${more}`;
  const broker = new Process(["mosquitto", "-c", tempFile(config)]);
  await broker.printed(/ running/);
  return broker;
}

/** The same, with a second port, `locked`, that accepts only the user pi with this password. */
export async function startBrokerWithLogin(open, locked, password) {
  const passwords = tempFile("");
  Deno.chmodSync(passwords, 0o600);
  await run("mosquitto_passwd", "-b", passwords, "pi", password);
  return startBroker(open, `listener ${locked} 127.0.0.1\npassword_file ${passwords}\n`);
}

/** It prints `RETAINED TOPIC PAYLOAD`, where RETAINED is 1 or 0 as the message was published. */
export async function subscribe(port) {
  const common = ["-h", "127.0.0.1", "-p", `${port}`];
  await publish(port, "ready", "1", "-r");
  const flags = ["-V", "5", "--retain-as-published", "-t", "#", "-F", "%r %t %p"];
  const subscriber = new Process(["mosquitto_sub", ...common, ...flags]);
  await subscriber.printed(/ ready /);
  const on = (topic) =>
    [...subscriber.stdout.matchAll(new RegExp(`^(\\d) ${topic} (.*)`, "gm"))].map(([, r, p]) =>
      `${r} ${p}`
    );
  return Object.assign(subscriber, { on });
}

export async function publish(port, topic, message, ...flags) {
  const args = [
    "-h",
    "127.0.0.1",
    "-p",
    `${port}`,
    "-q",
    "1",
    "-t",
    topic,
    "-m",
    message,
    ...flags,
  ];
  await new Deno.Command("mosquitto_pub", { args }).output();
}
