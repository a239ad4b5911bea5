// Debian's Mopidy on loopback. Its ALSA mixer controls a card from card.ts.
import { Process } from "../../tools/process.ts";
import { run } from "../../tools/script.ts";
import { ROOT, tempFile, without } from "../support.ts";
import { makeCard, needsCard } from "./card.ts";
import { clientAt, musicFolder, PASSWORD } from "./mpd.ts";

export const needsMopidy = { skip: without("mopidy") || without("mpc") || needsCard.skip };

/** Mopidy's mixer insists on a file descriptor to poll, so this adds one to card.c. */
const POLLABLE_CARD = `#include <alsa/asoundlib.h>
#include <alsa/control_external.h>
#include <sys/eventfd.h>
static int fd;
#define snd_ctl_ext_create(ext, ...) \\
  ((ext)->poll_fd = fd = fd ?: eventfd(0, 0), snd_ctl_ext_create(ext, __VA_ARGS__))
#include "${ROOT}tests/outputs/card.c"
`;

/** mpc, without its warning that Mopidy speaks an old version of the protocol. */
const QUIET_MPC = ["bash", "-c", 'mpc "$@" 2> >(grep -v "MPD .* required" >&2)', "-"];

/** Starts Mopidy with an empty queue. `track` is the URI of two minutes of silence. */
export async function startMopidy(port) {
  const card = makeCard([{ name: "Master", isOn: true, value: 80 }]);
  const plugin = `${tempFile()}.so`;
  const source = ["-x", "c", tempFile(POLLABLE_CARD)];
  await run("gcc", "-shared", "-fPIC", "-DPIC", "-o", plugin, ...source, "-lasound");
  // Mopidy opens the device `hw:0`, so that name must accept a card's number.
  const alsaConfig = `ctl_type.card.lib "${plugin}"
    ctl.hw { type card, @args [ CARD ], @args.CARD.type string }`;
  const env = { ...card.env, ALSA_CONFIG_PATH: tempFile(alsaConfig) };
  const [home, music] = [tempFile(), musicFolder()];
  const options = [
    ...["cache", "config", "data"].map((name) => `core/${name}_dir=${home}`),
    "audio/output=fakesink sync=true",
    "audio/mixer=alsamixer",
    "http/enabled=false",
    `file/media_dirs=${music}`,
    `mpd/port=${port}`,
    `mpd/password=${PASSWORD}`,
    "mpd/zeroconf=",
  ].flatMap((option) => ["-o", option]);
  const mopidy = new Process(["mopidy", "--config", tempFile(""), ...options], { env });
  await mopidy.printed(/MPD server running/);
  return Object.assign(mopidy, clientAt(port, QUIET_MPC), { track: `file://${music}/silence.au` });
}
