/* probe CHIP FILE CLIENTS: plays the edges in FILE, each a line "NANOSECONDS PIN LEVEL". It prints when
 * each was set, and when each event arrived: at UDP port 8001, which is source 0, and at each of
 * CLIENTS clients of the stream on port 8080. Those times are nanoseconds since a whole second of the
 * wall clock. It is written in C so that it takes little of the guest's only CPU. */
#include <arpa/inet.h>
#include <gpiod.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

static long origin;
static char received[1 << 16];
static struct client { int fd, length; char line[1024]; } clients[64];

static long nanoseconds(struct timespec time) { return time.tv_sec * 1000000000L + time.tv_nsec; }

/* Never waits. `time` is the kernel's timestamp, so it does not matter how late this is called. */
static long receive(int fd, long *time) {
  char stamp[CMSG_SPACE(sizeof(struct timespec))];
  struct msghdr message = {0, 0, &(struct iovec){received, sizeof received - 1}, 1, stamp, sizeof stamp};
  long length = recvmsg(fd, &message, MSG_DONTWAIT);
  if (length <= 0) return 0;
  received[length] = 0;
  *time = message.msg_controllen ? nanoseconds(*(struct timespec *)CMSG_DATA(CMSG_FIRSTHDR(&message))) - origin : 0;
  return length;
}

static void print_json(int source, long time, const char *text) {
  const char *keys = strstr(text, "\"event\":");
  char event;
  int value;
  if (keys && sscanf(keys, "\"event\":\"%c\",\"value\":%d", &event, &value) == 2)
    printf("%d %c %ld %d\n", source, event, time, value);
}

static int open_stream(void) {
  int fd = socket(AF_INET, SOCK_STREAM, 0), on = 1;
  struct sockaddr_in server = {AF_INET, htons(8080), {htonl(INADDR_LOOPBACK)}};
  setsockopt(fd, SOL_SOCKET, SO_TIMESTAMPNS, &on, sizeof on);
  if (connect(fd, (void *)&server, sizeof server)) perror("connect"), exit(1);
  dprintf(fd, "GET /events HTTP/1.1\r\nHost: 127.0.0.1:8080\r\nAccept: text/event-stream\r\n\r\n");
  if (recv(fd, received, 12, MSG_WAITALL) != 12 || memcmp(received + 9, "200", 3))
    fprintf(stderr, "the stream was refused: %.12s\n", received), exit(1);
  return fd;
}

static void read_streams(int count) {
  for (struct client *client = clients; client < clients + count; client++)
    for (long time, length; (length = receive(client->fd, &time));)
      for (long i = 0; i < length; i++) {
        if (client->length < sizeof client->line - 1) client->line[client->length++] = received[i];
        if (received[i] != '\n') continue;
        client->line[client->length] = 0;
        client->length = 0;
        print_json(client - clients + 1, time, client->line);
      }
}

int main(int argc, char **argv) {
  if (argc != 4) return 2;
  /* Output is held until the end, because each write would wake its reader. */
  static char output[1 << 26];
  setvbuf(stdout, output, _IOFBF, sizeof output);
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

  /* If there are several clients, the last one is stalled: it never reads. */
  int streams = atoi(argv[3]), readers = streams > 1 ? streams - 1 : streams;
  for (int i = 0; i < streams; i++) clients[i].fd = open_stream();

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
  origin = time.tv_sec * 1000000000L;
  long start = nanoseconds(time) + 200000000, arrival;
  for (long i = 0; i < count; i++) {
    long next = start + edges[i].time;
    time = (struct timespec){next / 1000000000, next % 1000000000};
    clock_nanosleep(CLOCK_REALTIME, TIMER_ABSTIME, &time, NULL);
    /* What a stream says before the first edge is its greeting. After that, read once a detent. */
    if (i == 0) for (int j = 0; j < readers; j++) while (receive(clients[j].fd, &arrival));
    else if (i % 4 == 2) read_streams(readers);
    clock_gettime(CLOCK_REALTIME, &time);
    edges[i].set = nanoseconds(time) - origin;
    gpiod_line_request_set_value(lines, edges[i].pin, edges[i].level);
  }
  sleep(1);
  read_streams(readers);

  for (long length; (length = receive(udp, &arrival));) {
    int value;
    memcpy(&value, received + 1, 4);
    if (length == 9) printf("0 %c %ld %d\n", received[0], arrival, (int)ntohl(value));
    else print_json(0, arrival, received);
  }
  for (long i = 0; i < count; i++) printf("%ld\n", edges[i].set);
}
