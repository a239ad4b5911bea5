name: rotary-knob
description: Sends one 9-byte UDP packet for each detent or click of a rotary encoder.
version: 0.5.0
type: sw.block
data:
  defaultDeviceType: raspberrypi4-64
  supportedDeviceTypes:
    - raspberrypi0-2w-64
    - raspberrypi3-64
    - raspberrypi4-64
    - raspberrypi400-64
    - raspberrypi5
    - raspberrypicm4-ioboard
