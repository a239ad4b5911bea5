/* floor CHIP: the least that any daemon on libgpiod must do. It sends a datagram when CLK rises
 * while DT is high, with no debounce and no direction. */
#include <arpa/inet.h>
#include <gpiod.h>
#include <string.h>

int main(int argc, char **argv) {
  if (argc != 2) return 2;
  unsigned pins[] = {17, 27};
  struct gpiod_line_settings *settings = gpiod_line_settings_new();
  struct gpiod_line_config *config = gpiod_line_config_new();
  struct gpiod_request_config *request = gpiod_request_config_new();
  gpiod_line_settings_set_direction(settings, GPIOD_LINE_DIRECTION_INPUT);
  gpiod_line_settings_set_edge_detection(settings, GPIOD_LINE_EDGE_BOTH);
  gpiod_line_config_add_line_settings(config, pins, 2, settings);
  gpiod_request_config_set_event_buffer_size(request, 1024);
  struct gpiod_line_request *lines = gpiod_chip_request_lines(gpiod_chip_open(argv[1]), request, config);
  struct gpiod_edge_event_buffer *events = gpiod_edge_event_buffer_new(64);

  int udp = socket(AF_INET, SOCK_DGRAM, 0), value = 0, dt = 1, count;
  struct sockaddr_in to = {AF_INET, htons(8001), {htonl(INADDR_LOOPBACK)}};
  while ((count = gpiod_line_request_read_edge_events(lines, events, 64)) > 0) {
    for (int i = 0; i < count; i++) {
      struct gpiod_edge_event *event = gpiod_edge_event_buffer_get_event(events, i);
      int level = gpiod_edge_event_get_event_type(event) == GPIOD_EDGE_EVENT_RISING_EDGE;
      if (gpiod_edge_event_get_line_offset(event) == pins[1]) dt = level;
      else if (level && dt) {
        char packet[9] = "R";
        memcpy(packet + 1, &(unsigned){htonl(++value)}, 4);
        sendto(udp, packet, sizeof packet, 0, (void *)&to, sizeof to);
      }
    }
  }
  return 1;
}
