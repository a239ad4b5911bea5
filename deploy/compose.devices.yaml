# The better form: one device, and no privileges. `gpiodetect` shows which chip is the header.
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
      # For RENC_VOLUME=alsa, add:
      # - /dev/snd:/dev/snd
    cap_drop: [ALL]
    read_only: true
    environment:
      - RENC_LISTENER_ADDRESS=app
      - RENC_STATE_FILE=/data/position.json
      # For `docker compose exec knob rotary-knob status`, and for the health check.
      - RENC_STATUS_SOCKET=/data/status
    # balena restarts an unhealthy container. --health fails only if a restart could help.
    healthcheck:
      test: [CMD, rotary-knob, status, --health]
      interval: 10m
    volumes:
      - knob:/data
  app:
    build: ./listeners

volumes:
  knob:
