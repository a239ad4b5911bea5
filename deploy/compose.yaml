# As for the original block. Only the image is another: build it first, as the Dockerfile says.
# balena needs this line. Docker Compose ignores it, with a warning.
version: "2.4"
services:
  knob:
    image: rotary-knob
    # This allows every device, /dev/uinput too. compose.devices.yaml allows only what it names.
    privileged: true
    environment:
      - RENC_LISTENER_ADDRESS=app
      - RENC_LISTENER_PORT=8001
      - RENC_CLK_GPIO_PIN=17
      - RENC_DT_GPIO_PIN=27
      - RENC_SW_GPIO_PIN=22
      - LOG_ENABLED=1
  app:
    build: ./listeners
