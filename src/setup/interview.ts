// How a question is asked: what it offers, when a flag has answered it, and when it is asked again.
import { InputError } from "../errors.ts";
import type { Asker } from "../outputs/output.ts";
import { type Option, readValue } from "../settings/options.ts";
import { type Key, SETTINGS } from "../settings/table.ts";
import { type Draft, shown } from "./draft.ts";
import type { Person } from "./person.ts";

export class Interview implements Asker {
  readonly draft: Draft;
  readonly person: Person;

  readonly answered: Set<Key>;
  #answers = 0;
  #hasEnded = false;

  constructor(draft: Draft, person: Person, answered: ReadonlyMap<Key, string>) {
    this.draft = draft;
    this.person = person;
    this.answered = new Set(answered.keys());
    for (const [key, text] of answered) this.#set(key, text);
  }

  get isAbsent(): boolean {
    return this.person.isAbsent;
  }

  say(text: string): void {
    this.person.say(text);
  }

  async ask(question: string, offered = "", hint = offered, isSecret = false): Promise<string> {
    this.#hasEnded = true;
    const answer = await this.person.ask(`${question}${hint && ` [${hint}]`}:`, isSecret);
    this.#hasEnded = false;
    this.#answers++;
    return (isSecret ? answer : answer.trim()) || offered;
  }

  async askForPassword(question: string, present?: string): Promise<string | undefined> {
    return await this.ask(
      `${question}, if any (not shown)`,
      present,
      present ? "as before" : "",
      true,
    ) || undefined;
  }

  agrees(question: string, offered: boolean): Promise<boolean> {
    return this.untilValid(async () => {
      const answer = await this.ask(`${question} (y or n)`, offered ? "y" : "n");
      if (/^(y|yes|n|no)$/i.test(answer)) return /^y/i.test(answer);
      throw new InputError("answer y or n");
    });
  }

  async askFor(key: Key, question: string, suggested?: string): Promise<void> {
    if (this.answered.has(key)) return;
    const { kind } = SETTINGS[key] as Option;
    const offered = this.draft.given(key) ?? suggested ?? this.draft.present(key);
    await this.untilValid(async () => {
      const answer = await this.ask(question, offered, offered && shown(offered, kind));
      readValue("the answer", answer, kind);
      if (answer !== this.draft.given(key)) this.#set(key, answer);
    });
  }

  suggest(key: Key, text: string | undefined): void {
    if (!this.answered.has(key)) this.#set(key, text);
  }

  /** Asks again after a bad answer. It gives up if no new answer could mend the fault. */
  async untilValid<T>(questions: () => Promise<T>): Promise<T> {
    while (true) {
      const before = this.#answers;
      try {
        return await questions();
      } catch (error) {
        const mayRetry = this.#answers > before && !this.#hasEnded && !this.isAbsent;
        if (!(error instanceof InputError && mayRetry)) throw error;
        this.person.say(`That will not work: ${error.message}.`);
      }
    }
  }

  #set(key: Key, text: string | undefined): void {
    this.draft.set(key, text);
    const stronger = text ? (SETTINGS[key] as Option).beatenBy?.(text) ?? [] : [];
    for (const other of stronger) this.suggest(other as Key, undefined);
  }
}
