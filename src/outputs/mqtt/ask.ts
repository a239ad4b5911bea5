// The questions of `setup` about the broker.
import { MQTT_URL } from "../../settings/values.ts";
import type { Asker } from "../output.ts";

const PASSWORDS = ["mqttPassword", "mqttPasswordFile"] as const;
/** Nobody can type this. */
const AS_BEFORE = "\n";

export async function ask(asker: Asker): Promise<void> {
  const { draft, answered } = asker;
  if (answered.has("mqttUrl")) return;
  await asker.askFor("mqttUrl", "The broker", "mqtt://homeassistant.local");
  // The draft cannot be read whole here: a password may still lack its user name.
  const url = MQTT_URL.read(draft.given("mqttUrl")!)!;
  const present = draft.given("mqttUsername") ?? (decodeURIComponent(url.username) || "none");
  const name = answered.has("mqttUsername")
    ? present
    : await asker.ask("Its user name, or none", present);
  if (name !== present) draft.set("mqttUsername", name === "none" ? undefined : name);
  if (name === "none" && !url.username) {
    if (name !== present) { for (const key of PASSWORDS) asker.suggest(key, undefined); }
  } else if (!PASSWORDS.some((key) => answered.has(key))) {
    const hasOne = url.password || PASSWORDS.some((key) => draft.given(key));
    const password = await asker.askForPassword("Its password", hasOne ? AS_BEFORE : undefined);
    if (password && password !== AS_BEFORE) asker.suggest("mqttPassword", password);
  }
  if (answered.has("mqttDiscovery")) return;
  const offered = Boolean(draft.knob.mqttDiscovery);
  const announces = await asker.agrees("Announce the knob to Home Assistant?", offered);
  if (announces !== offered) draft.set("mqttDiscovery", announces ? "1" : undefined);
}
