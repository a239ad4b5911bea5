# From the checkout's root: docker build -f deploy/Dockerfile -t rotary-knob .
# It builds for the platform that it runs on, arm64 or amd64; buildx can emulate the other.
ARG BASE=debian:trixie-slim

FROM $BASE AS build
RUN apt-get update && apt-get install -y --no-install-recommends ca-certificates npm
WORKDIR /source
COPY deno.json deno.lock ./
COPY scripts scripts
COPY src src
COPY tools tools
RUN npx -y deno@2.9.6 task compile --offline --output /rotary-knob

FROM $BASE
RUN apt-get update && apt-get install -y --no-install-recommends libgpiod3 \
  && rm -rf /var/lib/apt/lists/*
COPY --from=build /rotary-knob /usr/local/bin/
# Unpacked now, so that the container starts at once and can be read-only.
ENV XDG_CACHE_HOME=/opt
RUN rotary-knob --version
ENTRYPOINT ["rotary-knob"]
