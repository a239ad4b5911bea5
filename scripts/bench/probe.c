/* probe CHIP FILE: plays the edges in FILE, each a line "NANOSECONDS PIN LEVEL", and prints when each
 * was set and when each datagram reached port 8001. Those times are nanoseconds since a whole second
 * of the wall clock. It is written in C so that it takes little of the guest's only CPU. */
#include <arpa/inet.h>
#include <gpiod.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

static long nanoseconds(struct timespec time) { return time.tv_sec * 1000000000L + time.tv_nsec; }

int main(int argc, char **argv) {
  if (argc != 3) return 2;
  static struct { long time, set; unsigned pin, level; } edges[1 << 20];
  long count = 0;
  FILE *file = fopen(argv[2], "r");
  while (count < 1 << 20 &&
         fscanf(file, "%ld %u %u", &edges[count].time, &edges[count].pin, &edges[count].level) == 3) count++;
  unsigned pins[] = {27, 17};

  int udp = socket(AF_INET, SOCK_DGRAM, 0), on = 1, room = 1 << 26;
  struct sockaddr_in here = {AF_INET, htons(8001), {htonl(INADDR_LOOPBACK)}};
  setsockopt(udp, SOL_SOCKET, SO_TIMESTAMPNS, &on, sizeof on);
  setsockopt(udp, SOL_SOCKET, SO_RCVBUFFORCE, &room, sizeof room);
  if (bind(udp, (void *)&here, sizeof here)) return perror("bind"), 1;

  struct gpiod_line_settings *settings = gpiod_line_settings_new();
  struct gpiod_line_config *config = gpiod_line_config_new();
  gpiod_line_settings_set_direction(settings, GPIOD_LINE_DIRECTION_OUTPUT);
  gpiod_line_settings_set_output_value(settings, 1);
  gpiod_line_config_add_line_settings(config, pins, 2, settings);
  struct gpiod_line_request *lines = gpiod_chip_request_lines(gpiod_chip_open(argv[1]), NULL, config);
  if (!lines) return perror("request"), 1;

  sched_setscheduler(0, SCHED_FIFO, &(struct sched_param){10});
  struct timespec time;
  clock_gettime(CLOCK_REALTIME, &time);
  long origin = time.tv_sec * 1000000000L, start = nanoseconds(time) + 200000000;
  for (long i = 0; i < count; i++) {
    long next = start + edges[i].time;
    time = (struct timespec){next / 1000000000, next % 1000000000};
    clock_nanosleep(CLOCK_REALTIME, TIMER_ABSTIME, &time, NULL);
    clock_gettime(CLOCK_REALTIME, &time);
    edges[i].set = nanoseconds(time) - origin;
    gpiod_line_request_set_value(lines, edges[i].pin, edges[i].level);
  }
  sleep(1);

  for (long i = 0; i < count; i++) printf("edge %ld\n", edges[i].set);
  unsigned char packet[16];
  char stamp[CMSG_SPACE(sizeof time)];
  struct msghdr message = {0, 0, &(struct iovec){packet, sizeof packet}, 1, stamp, sizeof stamp};
  while (recvmsg(udp, &message, MSG_DONTWAIT) == 9) {
    int value;
    memcpy(&time, CMSG_DATA(CMSG_FIRSTHDR(&message)), sizeof time);
    memcpy(&value, packet + 1, 4);
    printf("%c %ld %d\n", packet[0], nanoseconds(time) - origin, (int)ntohl(value));
  }
}
