// One run of `setup`: the questions, and then the changes, which are undone after any failure.
import { dirname } from "node:path";
import type { Survey } from "../doctor/survey.ts";
import { DETENTS_TO_ASK_FOR, watchTrial } from "../doctor/trial.ts";
import { InputError } from "../errors.ts";
import { inputsOf, type Wiring } from "../gpio/wiring.ts";
import { fileAt, PACKAGE_FILE, textOfSettings } from "../settings/load.ts";
import {
  flagOf,
  type Flags,
  meantText,
  readTable,
  readValue,
  type SettingsFile,
  variableIn,
  variableOf,
  type Variables,
} from "../settings/options.ts";
import { CONFIG_FLAG, type Key, SETTINGS } from "../settings/table.ts";
import { KNOB_NAME } from "../settings/values.ts";
import { exists, mayWrite } from "../system/files.ts";
import { statIfAny } from "../system/replace_file.ts";
import { askAboutButton } from "./ask_button.ts";
import { askAboutKnob, type Trial } from "./ask_knob.ts";
import { askAboutLines } from "./ask_lines.ts";
import { askAboutOutputs } from "./ask_outputs.ts";
import { Draft } from "./draft.ts";
import { changeFiles, changeSettings, textIfAny } from "./files.ts";
import { Interview, type Person } from "./interview.ts";
import { holdsPassword } from "./logins.ts";
import { accessFiles, grantAccess, letServiceRead, startService, stopService } from "./service.ts";

const UNIT_FILE = "/usr/lib/systemd/system/rotary-knob.service";

/** How `setup` was called. */
export interface Invocation {
  readonly knob?: string;
  readonly button?: string;
  readonly flags: Flags;
  readonly env: Variables;
  /** Is called with the file that will be changed. */
  readonly onFile: (file: SettingsFile) => void;
}

/** Resolves to whether setup finished. */
export async function setUp(
  { knob, button, flags, env, onFile }: Invocation,
  person: Person,
  signal: AbortSignal,
): Promise<boolean> {
  const { config: path = PACKAGE_FILE } = readTable(CONFIG_FLAG, flags, env);
  const isPackage = path === PACKAGE_FILE && exists(UNIT_FILE);
  if (path === "none" || (path === PACKAGE_FILE && !isPackage && !flags.has("--config"))) {
    throw new InputError(
      "setup needs the Debian package, or --config FILE to write only that file",
    );
  }
  const textAtStart = editableText(path);
  onFile(fileAt(path, textAtStart));
  const [name, isButton] = [button ?? knob, button !== undefined];
  if (flags.has("--knobs") || flags.has("--buttons") || (isButton && knob !== undefined)) {
    throw new InputError("setup handles one knob at a time; use --knob NAME, or --button NAME");
  }
  if (name !== undefined) readValue(isButton ? "--button" : "--knob", name, KNOB_NAME);
  const draft = new Draft(path, textAtStart, name, isButton);
  const interview = new Interview(draft, person, answersIn(flags, env, name ?? "", isButton));

  // There is no systemd in a chroot, where an image is being made.
  const hasService = isPackage && exists("/run/systemd/system");
  await using undo = new AsyncDisposableStack();
  if (hasService && await stopService(undo)) person.say("The service is stopped for now.");
  if (!person.isUnattended) {
    person.say(
      "Press Enter to accept the answer in brackets, or Ctrl-C to quit without changes.\n",
    );
  }
  if (draft.isButton) await askAboutButton(interview, liveTrial(person, signal));
  else {
    const names = draft.names.join(", ");
    if (draft.isNewKnob) person.say(`This adds a new knob. The knobs will be: ${names}.`);
    await askAboutLines(interview);
    await askAboutKnob(interview, liveTrial(person, signal));
    await askAboutOutputs(interview);
  }

  const access = isPackage ? accessFiles(draft.knobs) : new Map<string, string>();
  person.say(summaryOf(path, draft, access));
  // The package's file belongs to the service's group, which has no other members.
  const [others, readBits] = isPackage ? ["o", 0o004] : ["go", 0o044];
  const isReadable = ((await statIfAny(path))?.mode ?? 0) & readBits;
  if (isReadable && hasPassword(draft)) {
    const remedy = `To prevent that, run: chmod ${others}-r ${path}`;
    person.say(`Warning: ${path} holds a password, and other users can read it. ${remedy}`);
  }
  if (!await interview.agrees("Go ahead?", true)) return false;
  await changeSettings(path, textAtStart, draft.text, undo);
  if (isPackage) await letServiceRead(path);
  if (hasService) {
    await grantAccess(access, undo);
    const log = await startService(undo, signal);
    person.say(
      "The service is running, and starts at each boot. To check on it: sudo rotary-knob status",
    );
    if (log) person.say(`Its log says:\n${log}`);
  } else {
    await changeFiles(access, 0o644, undo);
    person.say(`Done. To use these settings now: rotary-knob --config ${path}`);
  }
  const command = isPackage ? "sudo rotary-knob setup" : `rotary-knob setup --config ${path}`;
  if (!draft.isButton) person.say(`To add a button: ${command} --button NAME`);
  undo.move();
  return true;
}

function editableText(path: string): string {
  if (!exists(dirname(path))) throw new InputError(`there is no folder ${dirname(path)}`);
  const text = exists(path) ? textOfSettings(path) : "";
  if (!mayWrite(dirname(path))) throw new InputError(`this user may not write ${path}; try sudo`);
  if (text.includes("\ufffd")) throw new InputError(`${path} is not UTF-8 text; save it as that`);
  return text;
}

/** The settings that came as flags or variables, each as it is to be written. */
function answersIn(
  flags: Flags,
  env: Variables,
  knob: string,
  isButton: boolean,
): Map<Key, string> {
  // This throws for a bad value, and names the flag or the variable that has it.
  readTable(SETTINGS, flags, env, knob);
  const keys = Object.keys(SETTINGS).filter((key) => !/^(knobs|buttons)$/.test(key)) as Key[];
  return new Map(keys.flatMap((key) => {
    const variable = variableIn(env, key, knob);
    const isTheKnobs = isButton && variable === variableOf(key) && !("isPlace" in SETTINGS[key]);
    const text = flags.get(flagOf(key)) ??
      (variable && !isTheKnobs && meantText(env[variable]!.trim(), SETTINGS[key].kind));
    return text ? [[key, text]] : [];
  }));
}

function liveTrial(person: Person, signal: AbortSignal): Trial {
  return async (knob) => {
    const survey = await watchTrial(knob, DETENTS_TO_ASK_FOR, {
      tell: (instruction) => person.say(`\n${instruction}`),
      warn: person.warn,
      onProgress: (survey, now) => person.show(progressOf(survey, now, knob)),
      signal,
    });
    signal.throwIfAborted();
    return survey;
  };
}

/** Each line's edges show a dead wire at once, where the count of detents would only stay at 0. */
export function progressOf(survey: Survey, now: number, wiring: Wiring): string {
  const edges = inputsOf(wiring).map(({ name, line }) => `${name} ${survey.lines[line]!.changes}`);
  return `Edges: ${edges.join(", ")}   Detents: ${survey.detentsAt(now)}   Presses: ${
    survey.pairs[0]!.presses
  }  `;
}

/** Other users can also read a line that is commented out or damaged, so such lines count too. */
function hasPassword({ text, known }: Draft): boolean {
  // "# text" is prose, but "#NAME=value" is a setting.
  return text.split("\n").filter((line) => !line.startsWith("# ")).some((line) => {
    const [, name = "", value = ""] = line.match(/(?<!\w)(\w+)[ \t]*[=:]\s*["']?(.*)/) ?? [];
    return holdsPassword(value, known.get(name) ?? { isSecret: name.includes("PASSWORD") });
  });
}

function summaryOf(path: string, draft: Draft, access: Map<string, string | undefined>): string {
  const block = (title: string, lines: string[]) => [title, ...lines.map((line) => `  ${line}`)];
  const files = [...access]
    .filter(([path, text]) => textIfAny(path) !== text)
    .flatMap(([path, text]) =>
      text ? block(`${path} will be:`, text.match(/^[^#\n].*/gm)!) : `${path} will be removed.`
    );
  const { changes } = draft;
  const settings = changes.length > 0
    ? block(`${path} will change:`, changes)
    : [`${path} stays as it is.`];
  return ["", ...settings, ...files].join("\n");
}
