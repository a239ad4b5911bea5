blueprint:
  name: Rotary knob dimmer
  description: Turn the knob to dim a light from its present brightness, and press it to toggle.
  domain: automation
  homeassistant:
    min_version: 2026.7.0
  input:
    knob:
      name: Knob
      selector:
        device:
          filter: { integration: mqtt, model: rotary-knob }
    light:
      name: Light
      selector:
        entity:
          filter: { domain: light }

# The default mode would drop the turns that come while the light is still answering.
mode: queued
max: 1000

triggers:
  - trigger: event.received
    target: { device_id: !input knob }
    options: { event_type: [right, left, press, click] }

variables:
  light: !input light
  event: "{{ trigger.to_state.attributes.event_type }}"

actions:
  - choose:
      - conditions: "{{ event in ['right', 'left'] }}"
        sequence:
          - variables:
              before: "{{ state_attr(light, 'brightness') or 0 }}"
              now_pct: "{{ (before / 2.55) | round }}"
              new_pct: "{{ [0, now_pct + trigger.to_state.attributes.turn, 100] | median }}"
          - condition: "{{ new_pct != now_pct }}"
          - action: light.turn_on
            target: { entity_id: !input light }
            data: { brightness_pct: "{{ new_pct }}" }
          # Some lights report only after the call has ended. The next turn must start from there.
          - wait_template: "{{ (state_attr(light, 'brightness') or 0) != before }}"
            timeout: 1
      # A knob that sends clicks toggles on those, and not on the press before each as well.
      - conditions: "{{ event == 'click' or 'click' not in trigger.to_state.attributes.event_types }}"
        sequence:
          - action: light.toggle
            target: { entity_id: !input light }
