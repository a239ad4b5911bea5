// One run of `setup`: the questions, and then the changes, which are undone unless all goes well.
import { DETENTS_TO_ASK_FOR, watchTrial } from "../doctor/trial.ts";
import { InputError } from "../errors.ts";
import { alsaChoices } from "../outputs/volume/alsa.ts";
import { exists, mayWrite } from "../system/files.ts";
import { CONFIG_FLAG } from "../cli/command.ts";
import { PACKAGE_FILE, textOfSettings } from "../cli/config.ts";
import {
  type Arguments,
  flagOf,
  readTable,
  readValue,
  tidyNames,
  unquoted,
  variableIn,
  type Variables,
} from "../settings/options.ts";
import { SETTINGS } from "../settings/table.ts";
import { STOP_SIGNALS } from "../cli/signals.ts";
import { note, tell, warn } from "../cli/terminal.ts";
import { KNOB_NAME } from "../settings/values.ts";
import { accessFiles } from "../cli/setup/access.ts";
import { askAboutKnob, type Trial } from "./ask_knob.ts";
import { askAboutOutputs } from "./ask_outputs.ts";
import { Draft, type Key } from "./draft.ts";
import { changeFiles, folderOf, ifFound } from "./files.ts";
import { Interview } from "./interview.ts";
import { type Person, personAtTerminal } from "./person.ts";
import { grantAccess, startService, stopService } from "./service.ts";

const UNIT_FILE = "/usr/lib/systemd/system/rotary-knob.service";

/** Gives the exit status. */
export async function setUp(
  { knob, yes = false }: { knob?: string; yes?: boolean },
  flags: Arguments["flags"],
): Promise<number> {
  const env = tidyNames(Deno.env.toObject());
  const { config = PACKAGE_FILE } = readTable(CONFIG_FLAG, flags, env);
  const isPackage = config === PACKAGE_FILE && exists(UNIT_FILE);
  if (config === "none" || (config === PACKAGE_FILE && !isPackage && !flags.has("--config"))) {
    throw new InputError(
      "setup needs the Debian package, or --config FILE to write only that file",
    );
  }
  const text = editableText(config);
  note(`using the settings in ${config}`);
  if (knob !== undefined) readValue("--knob", knob, KNOB_NAME);
  const draft = new Draft(config, text, knob, warn);

  // Not `untilStopped`, which would end the process before all is undone.
  const stop = new AbortController();
  for (const name of STOP_SIGNALS) Deno.addSignalListener(name, () => stop.abort());
  const person = personAtTerminal(yes, stop.signal);
  const interview = new Interview(draft, person, answersIn(flags, env, knob ?? ""));
  let isDone = false;
  try {
    isDone = await askAndChange(interview, config, isPackage, stop.signal);
  } catch (error) {
    if (error !== stop.signal.reason) throw error;
  } finally {
    if (!isDone) tell("Setup has stopped, and has left everything as it was.");
  }
  return isDone ? 0 : 1;
}

async function askAndChange(
  interview: Interview,
  path: string,
  isPackage: boolean,
  signal: AbortSignal,
): Promise<boolean> {
  const { draft, person } = interview;
  // There is no systemd in a chroot, where an image is being made.
  const hasService = isPackage && exists("/run/systemd/system");
  await using undo = new AsyncDisposableStack();
  if (hasService && await stopService(undo)) person.say("The service is stopped for now.");
  if (!person.isAbsent) person.say("Enter takes what is in brackets. Ctrl-C changes nothing.\n");
  await askAboutKnob(interview, liveTrial(person, signal));
  await askAboutOutputs(interview, await alsaChoices());

  const access = isPackage ? accessFiles(draft.knobs) : new Map<string, string>();
  person.say(summaryOf(path, draft, access));
  if (!await interview.agrees("Go ahead?", true)) return false;
  changeFiles(new Map([[path, draft.text]]), 0o600, undo);
  if (hasService) {
    await grantAccess(access, undo);
    const log = await startService(undo, signal);
    person.say(`The service is running, and starts at each boot.${log && ` It says:\n${log}`}`);
  } else {
    changeFiles(access, 0o644, undo);
    person.say(`Written. To use it now: rotary-knob --config ${path}`);
  }
  undo.move();
  return true;
}

function editableText(path: string): string {
  if (!exists(folderOf(path))) throw new InputError(`there is no folder ${folderOf(path)}`);
  const text = exists(path) ? textOfSettings(path) : "";
  if (!mayWrite(folderOf(path))) throw new InputError(`this user may not write ${path}; try sudo`);
  if (text.includes("\ufffd")) throw new InputError(`${path} is not UTF-8 text; save it as that`);
  return text;
}

/** The settings that came as flags or variables, each as it is to be written. */
function answersIn(flags: Arguments["flags"], env: Variables, knob: string): Map<Key, string> {
  // This names a bad one as the user gave it.
  readTable(SETTINGS, flags, env, knob);
  if (flags.has("--knobs")) throw new InputError("setup takes one knob at a time: --knob NAME");
  const keys = Object.keys(SETTINGS).filter((key) => key !== "knobs") as Key[];
  return new Map(keys.flatMap((key) => {
    const variable = variableIn(env, key, knob);
    const text = flags.get(flagOf(key)) ?? (variable && unquoted(env[variable]!));
    return text ? [[key, text]] : [];
  }));
}

function liveTrial(person: Person, signal: AbortSignal): Trial {
  return async (knob) => {
    const survey = await watchTrial(knob, DETENTS_TO_ASK_FOR, {
      tell: (instruction) => person.say(`\n${instruction}`),
      warn,
      onProgress: (survey, now) =>
        person.show(`Detents: ${survey.detentsAt(now)}   Presses: ${survey.pairs[0]!.presses}  `),
      signal,
    });
    signal.throwIfAborted();
    return survey;
  };
}

function summaryOf(path: string, draft: Draft, access: Map<string, string | undefined>): string {
  const block = (title: string, lines: string[]) => [title, ...lines.map((line) => `  ${line}`)];
  const files = [...access]
    .filter(([path, text]) => ifFound(() => Deno.readTextFileSync(path)) !== text)
    .flatMap(([path, text]) =>
      text ? block(`${path} will be:`, text.match(/^[^#\n].*/gm)!) : `${path} will be removed.`
    );
  const { changes } = draft;
  const settings = changes.length > 0
    ? block(`${path} will change:`, changes)
    : [`${path} stays as it is.`];
  return ["", ...settings, ...files].join("\n");
}
