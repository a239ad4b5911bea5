// The person who answers the questions.
import type { Warn } from "../errors.ts";

export interface Person {
  /** If so, every answer is empty, and so takes what is offered. */
  readonly isAbsent: boolean;
  say(text: string): void;
  readonly warn: Warn;
  /** Shows a line in place of the one that was shown last. */
  show(text: string): void;
  ask(question: string, isSecret?: boolean): Promise<string>;
}
