// Which values can hold a password, and what `setup` may show or keep of them.
import { withoutCredentials } from "../errors.ts";
import { A_SETTING, type Assignment } from "../settings/file.ts";
import type { KnobSettings } from "../settings/knobs.ts";
import { commentIn, meantText, type Option } from "../settings/options.ts";
import type { Key } from "../settings/table.ts";
import { COMMAND } from "../settings/values.ts";

/** A URL with a login, such as `mpd://secret@host` or `me:secret@host`. */
const LOGIN = /^(mpd:\/\/|[^:]*:\S).*@/;

/** A password file's path is no secret, and a URL is one only if it has a login. */
export function holdsPassword(value: string, { isSecret, kind }: Partial<Option>): boolean {
  const isAllSecret = isSecret && !kind?.isUrl && kind?.placeholder !== "FILE";
  return isAllSecret ? value !== "" : LOGIN.test(value);
}

/**
 * A value as `setup` may print it. A command, or a value that is not valid, could have a password
 * anywhere.
 */
export function shown(value: string, { kind, isSecret }: Option): string {
  const text = meantText(value, kind);
  if (text === "none" && kind.read(text) !== text) return text;
  const isValid = kind.read(text) !== undefined && !A_SETTING.test(text);
  const isHidden = kind === COMMAND || (isSecret && !kind.isUrl);
  return isValid && !isHidden ? withoutCredentials(text) : "...";
}

/** The comment at the end of a line. After a password there is none: a # is part of the password. */
export function commentOf({ value, unquotedPart }: Assignment, option: Option): string {
  if (!option.kind.isUrl && option.isSecret && holdsPassword(value, option)) return "";
  const comment = commentIn(unquotedPart, option.kind).trimEnd();
  const isInMidWord = comment[0] === "#" && option.kind.read(value) !== undefined;
  return isInMidWord || /[\r\n]/.test(comment) ? "" : comment.replace(/^#/, " #");
}

/** The settings that this knob's logins come from. One that another overrides is not among them. */
export function loginKeysOf({ volume, player, mqttUrl, mqttPasswordFile }: KnobSettings): Key[] {
  const keys: Key[] = volume ? ["volume"] : [];
  if (player || (volume?.kind === "mpd" && !volume.at)) keys.push("mpd");
  if (mqttUrl) {
    keys.push("mqttUrl", "mqttUsername", mqttPasswordFile ? "mqttPasswordFile" : "mqttPassword");
  }
  return keys;
}
