/* A control plugin that gives the real libasound a card of any shape, with no kernel driver. Its
 * controls are an array in a file, which every process that opens the card maps. card.ts writes it.
 * Without that file the card is unplugged. */
#include <alsa/asoundlib.h>
#include <alsa/control_external.h>
#include <signal.h>
#include <sys/mman.h>

typedef struct {
  char name[44];
  int index, channels, is_switch, max;
  unsigned tlv[4];
  int values[2], changes;
} Control;

typedef struct {
  snd_ctl_ext_t ext;
  Control *all;
  int count, seen[32];
} Card;

#define CARD ((Card *)ext)
#define CONTROL (CARD->all[key])

static int count(snd_ctl_ext_t *ext) { return CARD->count; }

static int list(snd_ctl_ext_t *ext, unsigned key, snd_ctl_elem_id_t *id) {
  snd_ctl_elem_id_set_interface(id, SND_CTL_ELEM_IFACE_MIXER);
  snd_ctl_elem_id_set_name(id, CONTROL.name);
  snd_ctl_elem_id_set_index(id, CONTROL.index);
  return 0;
}

static snd_ctl_ext_key_t find(snd_ctl_ext_t *ext, const snd_ctl_elem_id_t *id) {
  for (int key = 0; key < CARD->count; key++)
    if (!strcmp(CONTROL.name, snd_ctl_elem_id_get_name(id)) &&
        CONTROL.index == snd_ctl_elem_id_get_index(id))
      return key;
  return SND_CTL_EXT_KEY_NOT_FOUND;
}

static int describe(snd_ctl_ext_t *ext, snd_ctl_ext_key_t key, int *type, unsigned *access,
                    unsigned *channels) {
  *type = CONTROL.is_switch ? SND_CTL_ELEM_TYPE_BOOLEAN : SND_CTL_ELEM_TYPE_INTEGER;
  *access = SND_CTL_EXT_ACCESS_READWRITE;
  if (CONTROL.tlv[0]) *access |= SND_CTL_EXT_ACCESS_TLV_READ | SND_CTL_EXT_ACCESS_TLV_CALLBACK;
  *channels = CONTROL.channels;
  return 0;
}

static int range(snd_ctl_ext_t *ext, snd_ctl_ext_key_t key, long *min, long *max, long *step) {
  *min = *step = 0, *max = CONTROL.max;
  return 0;
}

static int scale(snd_ctl_ext_t *ext, snd_ctl_ext_key_t key, int op, unsigned id, unsigned *tlv,
                 unsigned size) {
  memcpy(tlv, CONTROL.tlv, sizeof CONTROL.tlv);
  return 0;
}

static int get(snd_ctl_ext_t *ext, snd_ctl_ext_key_t key, long *values) {
  for (int i = 0; i < CONTROL.channels; i++) values[i] = CONTROL.values[i];
  return 0;
}

static int set(snd_ctl_ext_t *ext, snd_ctl_ext_key_t key, long *values) {
  for (int i = 0; i < CONTROL.channels; i++) CONTROL.values[i] = values[i];
  FILE *log = fopen(getenv("CARD_LOG"), "a");
  for (int i = 0; i < CARD->count; i++) fprintf(log, "%d ", CARD->all[i].values[0]);
  fputs("\n", log);
  fclose(log);
  if (getenv("CARD_STOPS_AT_FIRST_WRITE") && CONTROL.changes == 0) raise(SIGSTOP);
  return CONTROL.changes++, 1;
}

static int next_event(snd_ctl_ext_t *ext, snd_ctl_elem_id_t *id, unsigned *mask) {
  for (int key = 0; key < CARD->count; key++) {
    if (CARD->seen[key] == CONTROL.changes) continue;
    CARD->seen[key] = CONTROL.changes, *mask = SND_CTL_EVENT_MASK_VALUE;
    return list(ext, key, id), 1;
  }
  return -EAGAIN;
}

static const snd_ctl_ext_callback_t callbacks = {
  .elem_count = count, .elem_list = list, .find_elem = find, .get_attribute = describe,
  .get_integer_info = range, .read_integer = get, .write_integer = set, .read_event = next_event,
};

SND_CTL_PLUGIN_DEFINE_FUNC(card) {
  int file = open(getenv("CARD_FILE"), O_RDWR), size = lseek(file, 0, SEEK_END);
  if (file < 0) return -ENODEV;
  Card *card = calloc(1, sizeof *card);
  card->all = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
  close(file);
  card->count = size / sizeof(Control);
  for (int key = 0; key < card->count; key++) card->seen[key] = card->all[key].changes;
  card->ext = (snd_ctl_ext_t){SND_CTL_EXT_VERSION, .poll_fd = -1, .callback = &callbacks, .tlv.c = scale};
  int error = snd_ctl_ext_create(&card->ext, name, mode);
  *handlep = card->ext.handle;
  return error;
}
SND_CTL_PLUGIN_SYMBOL(card);
