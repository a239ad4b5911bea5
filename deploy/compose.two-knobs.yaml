# Two knobs on one chip. A packet does not say which knob sent it, so each has its own port.
# balena needs this line. Docker Compose ignores it, with a warning.
version: "2.4"
services:
  volume:
    image: rotary-knob
    devices:
      - /dev/gpiochip0:/dev/gpiochip0
    environment:
      - RENC_LISTENER_ADDRESS=app:8001
  tuning:
    image: rotary-knob
    devices:
      - /dev/gpiochip0:/dev/gpiochip0
    environment:
      - RENC_LISTENER_ADDRESS=app:8002
      - RENC_CLK_GPIO_PIN=5
      - RENC_DT_GPIO_PIN=6
      - RENC_SW_GPIO_PIN=13
  app:
    build: ./listeners
    command: ["8001", "8002"]
