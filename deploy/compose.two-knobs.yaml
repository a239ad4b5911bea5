# Two knobs in one container. A packet does not say which knob sent it, so each has its own port.
# balena needs this line. Docker Compose ignores it, with a warning.
version: "2.4"
services:
  knob:
    image: rotary-knob
    restart: unless-stopped
    devices:
      - /dev/gpiochip0:/dev/gpiochip0
      # For RENC_KEYS, load the module uinput on the host, and add:
      # - /dev/uinput:/dev/uinput
    cap_drop: [ALL]
    read_only: true
    environment:
      - RENC_KNOBS=main,tuning
      - RENC_LISTENER_ADDRESS=app
      - RENC_TUNING_LISTENER_PORT=8002
      - RENC_TUNING_CLK_GPIO_PIN=5
      - RENC_TUNING_DT_GPIO_PIN=6
      - RENC_TUNING_SW_GPIO_PIN=13
  app:
    build: ./listeners
    command: ["8001", "8002"]
