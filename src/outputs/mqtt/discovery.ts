// The messages from which Home Assistant learns of a knob, as one device.
import { lettersOf } from "../../core/pipeline.ts";
import { rangeOf } from "../../core/position.ts";
import { VERSION } from "../../version.ts";
import type { KnobInfo } from "../output.ts";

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
  knob: KnobInfo,
  canSet: boolean,
): [topic: string, payload: string][] {
  const name = knob.name ? `Rotary knob ${knob.name}` : "Rotary knob";
  const shared = {
    availability_topic: `${topic}/availability`,
    device: { identifiers: [id], name, model: "rotary-knob", sw_version: VERSION },
  };
  const position = { name: "Position", state_topic: `${topic}/position` };
  const { min, max } = rangeOf(knob.options);
  const letters = lettersOf(knob.options);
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
  const { clkGpioPin, swGpioPin } = knob.options;
  const entities = [
    ["sensor", "position", !canSet && position],
    ["number", "position", canSet && { ...position, command_topic: `${topic}/set`, min, max }],
    ["event", "button", swGpioPin !== "none" && button],
    ["event", "turn", clkGpioPin !== "none" && turn],
  ] as const;
  return entities.map(([component, object, config]) => [
    `homeassistant/${component}/${id}/${object}/config`,
    config ? JSON.stringify({ ...config, unique_id: `${id}_${object}`, ...shared }) : "",
  ]);
}
