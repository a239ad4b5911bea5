#!/bin/sh
# In the guest: binds Linux's rotary-encoder driver to DT and CLK, and runs evdev.c behind it.
# kernel_driver.sh 0 leaves the lines active-high, as the Pi's overlay does. 1 makes them active-low.
set -e
steps_per_period=$((4 / ${RENC_EDGES_PER_DETENT:-4}))
# With DT as the driver's A, its clockwise is our R.
echo "pinctrl-bcm2711 27 17 $steps_per_period $1" >/sys/module/encoder_overlay/parameters/device
event=$(basename /sys/devices/platform/rotary-encoder/input/input*/event*)
exec evdev "/dev/input/$event"
