self-hosted-runner:
  labels: [rotary-knob-bench]
