/* evdev DEVICE: reads the input device of Linux's rotary-encoder driver, and sends one of our
 * packets for each step. The driver must be set to a relative axis. */
#include <arpa/inet.h>
#include <fcntl.h>
#include <linux/input.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

int main(int argc, char **argv) {
  if (argc != 2) return 2;
  int device = open(argv[1], O_RDONLY);
  if (device < 0) return perror(argv[1]), 1;

  int udp = socket(AF_INET, SOCK_DGRAM, 0), value = 0;
  struct sockaddr_in to = {AF_INET, htons(8001), {htonl(INADDR_LOOPBACK)}};
  struct input_event events[64];
  long last_us = 0, bytes;
  while ((bytes = read(device, events, sizeof events)) > 0) {
    for (struct input_event *event = events; event < events + bytes / sizeof *events; event++) {
      if (event->type != EV_REL) continue;
      long us = event->input_event_sec * 1000000L + event->input_event_usec;
      char packet[9] = {event->value > 0 ? 'R' : 'L'};
      value += event->value;
      memcpy(packet + 1, &(unsigned){htonl(value)}, 4);
      memcpy(packet + 5, &(unsigned){htonl(last_us ? (us - last_us) / 1000 : 0)}, 4);
      last_us = us;
      sendto(udp, packet, sizeof packet, 0, (void *)&to, sizeof to);
    }
  }
  return 1;
}
