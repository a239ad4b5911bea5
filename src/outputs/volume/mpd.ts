// The volume of the Music Player Daemon. It drops idle clients, so each change has a connection.
import { causeOf } from "../../errors.ts";
import { addressesOf, choose } from "../../net/resolve.ts";
import { formatEndpoint } from "../../net/socket.ts";
import type { MpdTarget } from "../../settings/values.ts";
import { within } from "../../waiting.ts";
import { type Mixer, percentAfter, type Volume } from "./mixer.ts";

const GIVE_UP_MS = 3000;
const MOST_ANSWER = 65536;
const NO_ANSWER = "it does not answer";

export function mpdMixer(target: MpdTarget): Mixer {
  let address: string | undefined;
  const lookUp = async () => address = choose(await addressesOf(target.hostname));
  return async () => {
    try {
      return await connect({ ...target, hostname: address ?? await lookUp() });
    } catch (error) {
      // It may have moved. A look-up can be slow, so no change waits for this one.
      if (address) lookUp().catch(() => {});
      throw new Error(`MPD at ${formatEndpoint(target)}: ${causeOf(error)}`);
    }
  };
}

async function connect({ hostname, port, password }: MpdTarget): Promise<Volume> {
  await using onFailure = new AsyncDisposableStack();
  const signal = AbortSignal.timeout(GIVE_UP_MS);
  const socket = onFailure.use(
    await Deno.connect({ hostname, port, signal }).catch((error) => {
      throw signal.aborted ? new Error(NO_ANSWER) : error;
    }),
  );

  /** Sends a command, if any, and gives the answer. Its last line starts with OK or ACK. */
  async function ask(command?: string): Promise<string> {
    if (command) await socket.write(new TextEncoder().encode(`${command}\n`));
    const bytes = new Uint8Array(4096);
    let answer = "";
    while (!/^(OK|ACK).*\n/m.test(answer)) {
      const count = await within(GIVE_UP_MS, socket.read(bytes));
      if (!count || answer.length > MOST_ANSWER) throw new Error(NO_ANSWER);
      answer += new TextDecoder().decode(bytes.subarray(0, count));
    }
    const refusal = answer.match(/^ACK .*?} (.*)/m)?.[1];
    if (refusal === undefined) return answer;
    const remedy = /password|permission/.test(refusal) ? "; use mpd://PASSWORD@HOST" : "";
    throw new Error(refusal + remedy);
  }

  await ask();
  if (password) await ask(`password "${password.replace(/["\\]/g, "\\$&")}"`);
  const status = await ask("status");
  const percent = Number(status.match(/^volume: (\d+)/m)?.[1]);
  const opened = onFailure.move();
  return {
    async move(turn, max) {
      if (isNaN(percent)) throw new Error("MPD has no volume now; see mixer_type in mpd.conf");
      const by = percentAfter(percent, turn, max) - percent;
      // Not `setvol`: if that were delayed, it would undo what others have set meanwhile.
      if (by !== 0) await ask(`volume ${by}`);
    },
    toggle: async () => void await ask(/^state: play/m.test(status) ? "pause 1" : "play"),
    [Symbol.asyncDispose]: () => opened.disposeAsync(),
  };
}
