// What the package makes from the tables of commands and settings.
import { COMMANDS } from "../../src/cli/commands.ts";
import { commandHelp, programHelp } from "../../src/cli/help.ts";
import { flagOf, type Table, variableOf } from "../../src/settings/options.ts";
import { SETTINGS } from "../../src/settings/table.ts";

const FILES = {
  "/etc/default/rotary-knob": "The service's settings. Only root and the service can read them.",
  "/etc/systemd/system/rotary-knob.service.d/setup.conf": "The access that setup has granted.",
  "/etc/udev/rules.d/60-rotary-knob-keys.rules": "The rule that setup adds for keys.",
  "/run/rotary-knob/status": "The socket on which the service answers status.",
  "/var/lib/rotary-knob": "The folder for a state file.",
  "/usr/share/rotary-knob/defaults": "Every setting, explained and commented out.",
  "/usr/share/rotary-knob/dimmer.yaml": "A blueprint for Home Assistant.",
};

/** Every setting, explained and commented out. */
export function commentedSettings(): string {
  return Object.entries(SETTINGS as Table).map(([key, { help, kind, default: value = "" }]) =>
    `# ${help}: ${kind.placeholder ?? "1 or 0"}\n#${variableOf(key)}=${value}\n`
  ).join("\n");
}

/** `man` indents text by 7 columns, on a screen of 80. */
const MAN_WIDTH = 71;

/** Keeps the text's own line breaks. A line that starts with . or ' would be a request to roff. */
function asRoff(text: string): string {
  return `.nf\n${text.replaceAll("\\", "\\e").replace(/^(?=[.'])/gm, "\\&")}.fi\n`;
}

export function manualPage(): string {
  const commands = Object.entries(COMMANDS).map(([name, command]) =>
    `.SS ${name}\n${asRoff(commandHelp(name, command, MAN_WIDTH))}`
  );
  const files = Object.entries(FILES).map(([path, text]) => `.TP\n.I ${path}\n${text}\n`);
  return `.TH ROTARY-KNOB 1
.SH NAME
rotary-knob \\- send the turns of a rotary encoder over UDP
.SH DESCRIPTION
${asRoff(programHelp(COMMANDS, MAN_WIDTH))}.SH COMMANDS
${commands.join("")}.SH SERVICE
.B rotary-knob.service
runs the daemon as the user rotary-knob, at each boot, once there is a setting.
After a change to its settings, run
.BR "sudo systemctl restart rotary-knob" .
.B sudo rotary\\-knob status
shows what it sees, and its log is in
.BR "journalctl -u rotary-knob" .
.SH FILES
${files.join("")}.SH SEE ALSO
The manual, which begins at
.I /usr/share/doc/rotary-knob/README.md
`.replace(/(?<!\\)-/g, "\\-");
}

export function bashCompletion(): string {
  const flagsOf = (table: Table) => Object.keys(table).map(flagOf).join(" ");
  const every: Table = Object.assign({}, SETTINGS, ...Object.values(COMMANDS).map((c) => c.flags));
  const values = Object.entries(every).flatMap(([key, { kind }]) =>
    kind.placeholder ? `    ${flagOf(key)}) words="${kind.choices?.join(" ") ?? ""}" ;;` : []
  );
  const commands = Object.entries(COMMANDS).map(([name, { flags }]) =>
    `      ${name}) own="${flagsOf(flags)}"; commands=; break ;;`
  );
  return `# Completion for rotary-knob. Where it has no word to offer, bash offers the names of files.
_rotary_knob() {
  local word words own="${flagsOf(COMMANDS.run!.flags)}" commands="${
    Object.keys(COMMANDS).join(" ")
  }"
  for word in "\${COMP_WORDS[@]:1:COMP_CWORD-1}"; do
    case $word in
${commands.join("\n")}
    esac
  done
  local flag=$3 start=$2
  # bash splits --flag=value at the sign.
  [[ $flag != = ]] || flag=\${COMP_WORDS[COMP_CWORD-2]}
  case $flag in
${values.join("\n")}
    *) [[ $start == -* ]] && words="--help --version $own ${
    flagsOf(SETTINGS)
  }" || words=$commands ;;
  esac
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$start")
}
complete -o default -F _rotary_knob rotary-knob
`;
}
