# The menu beside a real knob. Build the rotary-knob image first: see docs/deployment.md.
services:
  knob:
    image: rotary-knob
    restart: unless-stopped
    # `gpiodetect` shows which chip is the Pi's header.
    devices:
      - /dev/gpiochip0:/dev/gpiochip0
    env_file: knob.env
    environment:
      - RENC_LISTENER_ADDRESS=app
  app:
    build: .
    restart: unless-stopped
