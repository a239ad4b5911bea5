// The messages from which Home Assistant learns of a knob, as one device.
import { lettersOf } from "../../core/pipeline.ts";
import { rangeOf } from "../../core/position.ts";
import type { KnobSettings } from "../../settings/knobs.ts";
import { VERSION } from "../../version.ts";

const EVENT_TYPES = {
  C: "press",
  U: "release",
  H: "hold",
  K: "click",
  D: "double",
  r: "pressed_right",
  l: "pressed_left",
};

/** Each topic with its payload. An empty payload removes what an earlier setting had announced. */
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
    // A turn renders as {}, which Home Assistant passes over.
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
  const { clkGpioPin, swGpioPin, mqttSet: canSet } = knob;
  const entities = [
    ["sensor", "position", !canSet && position],
    [
      "number",
      "position",
      Boolean(canSet) && { ...position, command_topic: `${topic}/set`, min, max },
    ],
    ["event", "button", swGpioPin !== "none" && button],
    ["event", "turn", clkGpioPin !== "none" && turn],
  ] as const;
  return entities.map(([component, object, config]) => [
    `homeassistant/${component}/${id}/${object}/config`,
    config ? JSON.stringify({ ...config, unique_id: `${id}_${object}`, ...shared }) : "",
  ]);
}

/**
 * What to remove for another knob of this device that is offline. One with no name has moved to
 * other pins, and Home Assistant would show it for ever. One with a name may come back.
 */
export async function topicsToRemove(topic: string, knob: KnobSettings): Promise<string[]> {
  if (!/\/gpio\d+$/.test(topic)) return [];
  return discoveryMessages(topic, await idOf(topic), knob).map(([where]) => where);
}

/** What the broker and Home Assistant know the knob on this topic by. */
export async function idOf(topic: string): Promise<string> {
  return `rotary_knob_${await digest(topic)}`;
}

export async function digest(text: string): Promise<string> {
  const bytes = await crypto.subtle.digest("SHA-256", new TextEncoder().encode(text));
  return new Uint8Array(bytes).toHex().slice(0, 10);
}
