# The kiosk beside a real knob. Build the rotary-knob image first: see docs/deployment.md.
# Then open http://localhost:8000 in a browser on the same machine.
services:
  knob:
    image: rotary-knob
    restart: unless-stopped
    # `gpiodetect` shows which chip is the Pi's header.
    devices:
      - /dev/gpiochip0:/dev/gpiochip0
    environment:
      - RENC_LISTENER_ADDRESS=none
      - RENC_ACCEL=3
      - RENC_WEB_PORT=8080
      # The container's own loopback is out of the browser's reach.
      - RENC_WEB_ADDRESS=0.0.0.0
    # The browser reads the stream itself. There is no login, so keep the port off the network.
    ports:
      - 127.0.0.1:8080:8080
  # Any web server will do. This one gives index.html for every path.
  page:
    image: node:22-slim
    restart: unless-stopped
    init: true
    user: node
    volumes:
      - ./index.html:/index.html:ro
    command:
      - node
      - -e
      - http.createServer((_, reply) => reply.end(fs.readFileSync("/index.html"))).listen(8000)
    ports:
      - 127.0.0.1:8000:8000
