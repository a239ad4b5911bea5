// The questions about what the knob should drive.
import { InputError, quote } from "../errors.ts";
import { keyMapOf } from "../outputs/key_map.ts";
import { formatEndpoint } from "../net/socket.ts";
import { requireApart } from "../settings/knobs.ts";
import { readValue } from "../settings/options.ts";
import { listenersOf } from "../settings/table.ts";
import { VOLUME } from "../settings/values.ts";
import type { Key } from "./draft.ts";
import type { Interview } from "./interview.ts";

interface Choice {
  readonly name: string;
  readonly help: string;
  /** The setting that turns it on. */
  readonly key: Key;
  /** `cards` are the values of --volume that this machine's sound cards offer. */
  ask(interview: Interview, cards: string[]): Promise<void>;
}

const CHOICES: Choice[] = [
  {
    name: "listener",
    help: "UDP packets to a program",
    key: "listenerAddress",
    ask: askForListener,
  },
  { name: "volume", help: "a sound card, or MPD", key: "volume", ask: askForVolume },
  { name: "keys", help: "key presses, as from a keyboard", key: "keys", ask: askForKeys },
  { name: "mqtt", help: "an MQTT broker, or Home Assistant", key: "mqttUrl", ask: askForBroker },
  {
    name: "command",
    help: "a shell command at each event",
    key: "exec",
    ask: (interview) => interview.askFor("exec", "The command; it gets $KNOB_EVENT and $KNOB_TURN"),
  },
];

export async function askAboutOutputs(interview: Interview, cards: string[]): Promise<void> {
  const { draft, answered } = interview;
  const isOn = ({ key }: Choice) => !/^(none)?$/i.test(draft.present(key) ?? "");
  const flagged = CHOICES.filter(({ key }) => answered.has(key));
  await interview.untilValid(async () => {
    // A flag that turns an output on answers the question. One that turns it off does not.
    const chosen = flagged.some(isOn)
      ? flagged.filter(isOn)
      : await choose(interview, CHOICES.filter(isOn));
    for (const choice of CHOICES) {
      if (chosen.includes(choice)) await choice.ask(interview, cards);
      else draft.set(choice.key, choice.key === "listenerAddress" ? "none" : undefined);
    }
    if (draft.knob.keys) keyMapOf(draft.knob.keys);
    requireApart(draft.knobs);
  });
}

async function choose(interview: Interview, present: Choice[]): Promise<Choice[]> {
  const rows = CHOICES.map(({ name, help }, i) => `  ${i + 1}  ${name.padEnd(10)}${help}`);
  interview.person.say(["", "What should the knob drive?", ...rows].join("\n"));
  const offered = present.map(({ name }) => name).join() || "listener";
  const answer = await interview.ask("One, or several with commas between", offered);
  return answer.toLowerCase().split(/[\s,]+/).map((word) => {
    const choice = CHOICES.find(({ name }, i) => word === name || word === `${i + 1}`);
    if (choice) return choice;
    throw new InputError(`${quote(word)} is not in the list`);
  });
}

async function askForListener(interview: Interview): Promise<void> {
  const { draft } = interview;
  if (listenersOf(draft.knob).length === 0) interview.suggest("listenerAddress", "localhost");
  await interview.askFor("listenerAddress", "The listener's host, or HOST:PORT");
}

async function askForKeys(interview: Interview): Promise<void> {
  const question = "Keys for clockwise (R), counter-clockwise (L) and a press (C)";
  await interview.askFor("keys", question, "R=VOLUMEUP,L=VOLUMEDOWN,C=MUTE");
}

async function askForVolume(interview: Interview, cards: string[]): Promise<void> {
  const { draft, person } = interview;
  if (interview.answered.has("volume")) return;
  const { volume: present } = draft.knob;
  const choices = [...cards.length > 0 ? cards : ["alsa"], "mpd"];
  if (cards.length === 0) person.say("No sound card was found. alsa takes one that comes later.");
  person.say(choices.map((choice, i) => `  ${i + 1}  ${choice}`).join("\n"));
  const offered = present?.kind === "mpd" ? "mpd" : present ? draft.given("volume") : choices[0];
  const answer = await interview.ask("Which volume", offered);
  let text = choices[Number(answer) - 1] ?? answer;
  if (text === "mpd") {
    const mpd = present?.kind === "mpd" ? present : undefined;
    const host = await interview.ask(
      "MPD's host, or HOST:PORT",
      mpd ? formatEndpoint(mpd) : "localhost",
    );
    const password = await askForPassword(interview, "MPD's password", mpd?.password);
    text = `mpd://${password ? `${password}@` : ""}${host}`;
  }
  const chosen = readValue("the volume", text, VOLUME);
  if (JSON.stringify(chosen) !== JSON.stringify(present)) draft.set("volume", text);
}

async function askForBroker(interview: Interview): Promise<void> {
  const { draft, answered } = interview;
  if (answered.has("mqttUrl")) return;
  await interview.askFor("mqttUrl", "The broker", "mqtt://homeassistant.local");
  if (!answered.has("mqttUsername")) {
    const name = await interview.ask(
      "Its user name, or none",
      draft.given("mqttUsername") ?? "none",
    );
    draft.set("mqttUsername", name === "none" ? undefined : name);
  }
  const hasName = draft.given("mqttUsername") && draft.given("mqttUsername") !== "none";
  if (!answered.has("mqttPassword") && !answered.has("mqttPasswordFile")) {
    const present = draft.given("mqttPassword");
    const password = hasName ? await askForPassword(interview, "Its password", present) : undefined;
    // A password's file would win over the new password.
    if (password !== present) draft.set("mqttPasswordFile", undefined);
    draft.set("mqttPassword", password);
  }
  if (answered.has("mqttDiscovery")) return;
  const offered = Boolean(draft.knob.mqttDiscovery);
  const announces = await interview.agrees("Announce the knob to Home Assistant?", offered);
  if (announces !== offered) draft.set("mqttDiscovery", announces ? "1" : undefined);
}

async function askForPassword(
  interview: Interview,
  question: string,
  present?: string,
): Promise<string | undefined> {
  const shown = present ? "as before" : "";
  return await interview.ask(`${question}, if any (not shown)`, present, shown, true) || undefined;
}
