"""gpiozero's RotaryEncoder on lgpio, with its defaults, sending the same packets."""
import signal
import socket
import struct
import time

from gpiozero import Device, RotaryEncoder
from gpiozero.pins.lgpio import LGPIOFactory


class GuestFactory(LGPIOFactory):
    """gpiozero asks which board it is on. The guest is not a Pi, so pretend it is a Pi 4."""

    def _get_revision(self):
        return 0xC03111


udp = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
value, last = 0, time.monotonic()


def send(event, step):
    global value, last
    now = time.monotonic()
    value, lapse, last = value + step, int((now - last) * 1000), now
    udp.sendto(struct.pack(">cii", event, value, lapse), ("127.0.0.1", 8001))


Device.pin_factory = GuestFactory(chip=4)
# With DT as its A, its clockwise is our R.
knob = RotaryEncoder(27, 17)
knob.when_rotated_clockwise = lambda: send(b"R", 1)
knob.when_rotated_counter_clockwise = lambda: send(b"L", -1)
signal.pause()
