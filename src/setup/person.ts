// The person who answers the questions.
import type { Warn } from "../errors.ts";

export interface Person {
  /** True with `--yes`. Every question then gets its default answer. */
  readonly isUnattended: boolean;
  say(text: string): void;
  readonly warn: Warn;
  /** Shows a line of progress, which replaces the previous one. */
  show(text: string): void;
  ask(question: string, isSecret?: boolean): Promise<string>;
}
