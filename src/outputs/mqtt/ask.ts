// The questions of `setup` about the broker.
import type { Asker } from "../output.ts";

export async function ask(asker: Asker): Promise<void> {
  const { draft, answered } = asker;
  if (answered.has("mqttUrl")) return;
  await asker.askFor("mqttUrl", "The broker", "mqtt://homeassistant.local");
  if (!answered.has("mqttUsername")) {
    const name = await asker.ask(
      "Its user name, or none",
      draft.given("mqttUsername") ?? "none",
    );
    draft.set("mqttUsername", name === "none" ? undefined : name);
  }
  const hasName = draft.given("mqttUsername") && draft.given("mqttUsername") !== "none";
  if (!answered.has("mqttPassword") && !answered.has("mqttPasswordFile")) {
    const present = draft.given("mqttPassword");
    const password = hasName ? await asker.askForPassword("Its password", present) : undefined;
    // A password's file would win over the new password.
    if (password !== present) draft.set("mqttPasswordFile", undefined);
    draft.set("mqttPassword", password);
  }
  if (answered.has("mqttDiscovery")) return;
  const offered = Boolean(draft.knob.mqttDiscovery);
  const announces = await asker.agrees("Announce the knob to Home Assistant?", offered);
  if (announces !== offered) draft.set("mqttDiscovery", announces ? "1" : undefined);
}
