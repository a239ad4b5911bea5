// The questions of `setup` about the broker.
import type { Key } from "../../settings/table.ts";
import { MQTT_URL } from "../../settings/values.ts";
import type { Asker } from "../output.ts";

const PASSWORDS = ["mqttPassword", "mqttPasswordFile"] as const;
/** A marker for "keep the old password". It cannot be typed, so no answer equals it. */
const AS_BEFORE = "\n";

export async function ask(asker: Asker, recipe: Partial<Record<Key, string>>): Promise<void> {
  const { draft, answered } = asker;
  if (answered.has("mqttUrl")) return;
  await asker.askFor("mqttUrl", "The broker's address", "mqtt://homeassistant.local");
  // `draft.knob` could throw here, because a password may still lack its user name.
  const url = MQTT_URL.read(draft.given("mqttUrl")!)!;
  const present = draft.given("mqttUsername") ?? (decodeURIComponent(url.username) || "none");
  const name = answered.has("mqttUsername")
    ? present
    : await asker.ask("Your user name at the broker, or none", present);
  if (name !== present) draft.set("mqttUsername", name === "none" ? undefined : name);
  if (name === "none") {
    if (name !== present) forgetPassword(asker, url, "");
  } else if (!PASSWORDS.some((key) => answered.has(key))) {
    const hasOne = url.password || PASSWORDS.some((key) => draft.given(key));
    const password = await asker.askForPassword("Your password", hasOne ? AS_BEFORE : undefined);
    if (!password) forgetPassword(asker, url, url.username);
    else if (password !== AS_BEFORE) asker.suggest("mqttPassword", password);
  }
  if (answered.has("mqttDiscovery") || recipe.mqttDiscovery) return;
  const offered = Boolean(draft.knob.mqttDiscovery);
  const announces = await asker.agrees("Announce the knob to Home Assistant?", offered);
  if (announces !== offered) draft.set("mqttDiscovery", announces ? "1" : undefined);
}

/** Removes the password in each of its forms. `username` is what the URL keeps of its login. */
function forgetPassword(asker: Asker, url: URL, username: string): void {
  for (const key of PASSWORDS) asker.suggest(key, undefined);
  if (!url.password && url.username === username) return;
  asker.draft.set("mqttUrl", Object.assign(url, { username, password: "" }).href);
}
