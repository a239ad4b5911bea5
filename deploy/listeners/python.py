# python3 python.py [PORT]
import socket, struct, sys

port = int(sys.argv[1]) if len(sys.argv) > 1 else 8001
udp = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
udp.bind(("", port))
while True:
    packet = udp.recv(64)
    if len(packet) == 9:
        event, value, lapse = struct.unpack(">cii", packet)
        print(port, event.decode("latin-1"), value, lapse, flush=True)
