// The discovery messages that make a knob appear in Home Assistant as one device.
import { lettersOf } from "../../core/pipeline.ts";
import { rangeOf } from "../../core/position.ts";
import { canPress, canTurn } from "../../gpio/wiring.ts";
import type { KnobSettings } from "../../settings/knobs.ts";
import { VERSION } from "../../version.ts";

/** The default topic of a knob with no name ends in its first pin, as in ".../gpio17". */
const UNNAMED_KNOB = /\/gpio\d+$/;
const EVENT_TYPES = {
  C: "press",
  U: "release",
  H: "hold",
  K: "click",
  D: "double",
  r: "pressed_right",
  l: "pressed_left",
};

/** Each topic with its payload. An empty payload removes an entity of earlier settings. */
export function discoveryMessages(
  topic: string,
  id: string,
  knob: KnobSettings,
): [topic: string, payload: string][] {
  const name = knob.name ? `Rotary knob ${knob.name}` : "Rotary knob";
  const shared = {
    availability_topic: `${topic}/availability`,
    device: { identifiers: [id], name, model: "rotary-knob", sw_version: VERSION },
  };
  const position = { name: "Position", state_topic: `${topic}/position` };
  const { min, max } = rangeOf(knob);
  const letters = lettersOf(knob);
  const types = Object.fromEntries(
    Object.entries(EVENT_TYPES).filter(([letter]) => letters.includes(letter)),
  );
  const button = {
    name: "Button",
    device_class: "button",
    state_topic: `${topic}/event`,
    event_types: Object.values(types),
    // A turn renders as {}, which Home Assistant ignores.
    value_template: `{% set type = ${JSON.stringify(types)}.get(value_json.event) %}` +
      '{% if type %}{"event_type": "{{ type }}"}{% else %}{}{% endif %}',
  };
  const turn = {
    name: "Turn",
    icon: "mdi:knob",
    state_topic: `${topic}/event`,
    event_types: ["right", "left"],
    value_template: "{% set turn = value_json.turn | default(0) %}{% if turn %}" +
      `{"event_type": "{{ 'right' if turn > 0 else 'left' }}", "turn": {{ turn }} }` +
      "{% else %}{}{% endif %}",
  };
  const canSet = knob.mqttSet;
  const entities = [
    ["sensor", "position", !canSet && position],
    [
      "number",
      "position",
      Boolean(canSet) && { ...position, command_topic: `${topic}/set`, min, max },
    ],
    ["event", "button", canPress(knob) && button],
    ["event", "turn", canTurn(knob) && turn],
  ] as const;
  return entities.map(([component, object, config]) => [
    `homeassistant/${component}/${id}/${object}/config`,
    config ? JSON.stringify({ ...config, unique_id: `${id}_${object}`, ...shared }) : "",
  ]);
}

/**
 * The discovery topics to clear for another knob of this machine that is offline. An unnamed knob's
 * topic contains its pin. If such a knob is offline, assume that it was rewired, and remove it from
 * Home Assistant. A named one may come back.
 */
export async function topicsToRemove(topic: string, knob: KnobSettings): Promise<string[]> {
  if (!UNNAMED_KNOB.test(topic)) return [];
  return discoveryMessages(topic, await idOf(topic), knob).map(([where]) => where);
}

/** The id of the knob on this topic, for the broker and for Home Assistant. */
export async function idOf(topic: string): Promise<string> {
  return `rotary_knob_${await digest(topic)}`;
}

export async function digest(text: string): Promise<string> {
  const bytes = await crypto.subtle.digest("SHA-256", new TextEncoder().encode(text));
  return new Uint8Array(bytes).toHex().slice(0, 10);
}
