// Asks single questions. It offers a default, skips what a flag has answered, and asks again after
// a bad answer.
import { InputError, quote, type Warn } from "../errors.ts";
import type { Asker } from "../outputs/output.ts";
import { type Option, readValue } from "../settings/options.ts";
import { type Key, SETTINGS } from "../settings/table.ts";
import { MQTT_URL } from "../settings/values.ts";
import type { Draft } from "./draft.ts";
import { shown } from "./logins.ts";

/** The person who answers the questions. */
export interface Person {
  /** True with `--yes`. Every question then gets its default answer. */
  readonly isUnattended: boolean;
  say(text: string): void;
  readonly warn: Warn;
  /** Shows a line of progress, which replaces the previous one. */
  show(text: string): void;
  ask(question: string, isSecret?: boolean): Promise<string>;
}

export class Interview implements Asker {
  readonly draft: Draft;
  readonly person: Person;
  readonly answered: Set<Key>;
  #answers = 0;
  /** Stays true if asking throws, as it does at the end of the input. */
  #isWaiting = false;

  constructor(draft: Draft, person: Person, answered: ReadonlyMap<Key, string>) {
    this.draft = draft;
    this.person = person;
    this.answered = new Set(answered.keys());
    // For a button, --edges-per-detent only skips the test.
    const settings = [...answered].filter(([key]) => key !== "edgesPerDetent" || !draft.isButton);
    for (const [key, text] of settings) this.#set(key, text);
  }

  get isUnattended(): boolean {
    return this.person.isUnattended;
  }

  say(text: string): void {
    this.person.say(text);
  }

  async ask(question: string, offered = "", hint = offered, isSecret = false): Promise<string> {
    this.#isWaiting = true;
    const answer = await this.person.ask(`${question}${hint && ` [${hint}]`}:`, isSecret);
    this.#isWaiting = false;
    this.#answers++;
    return (isSecret ? answer : answer.trim()) || offered;
  }

  async askForPassword(question: string, present?: string): Promise<string | undefined> {
    const hint = present ? "unchanged, or type none to remove it" : "";
    const answer = await this.ask(`${question}, if any (not shown)`, "", hint, true);
    return answer === "none" ? undefined : answer || present;
  }

  agrees(question: string, offered: boolean): Promise<boolean> {
    return this.untilValid(async () => {
      const answer = await this.ask(`${question} (y or n)`, offered ? "y" : "n");
      if (/^(y|yes|n|no)$/i.test(answer)) return /^y/i.test(answer);
      throw new InputError("answer y or n");
    });
  }

  /** Shows a numbered menu. The answer has words or numbers from it, or is `none`. */
  async choose<T extends { word: string; help: string }>(
    title: string,
    menu: readonly T[],
    ...question: [question: string, offered: string]
  ): Promise<T[]> {
    const lines = menu.map(({ word, help }, i) => `  ${i + 1}  ${word.padEnd(10)}${help}`);
    if (!this.isUnattended) this.say(["", title, ...lines].join("\n"));
    const answer = (await this.ask(...question)).toLowerCase();
    return answer === "none" || !answer ? [] : answer.split(/[\s,]+/).map((given) => {
      const found = menu.find(({ word }, i) => given === word || given === `${i + 1}`);
      if (found) return found;
      throw new InputError(`${quote(given)} is not in the list`);
    });
  }

  async askFor(key: Key, question: string, suggested?: string): Promise<void> {
    if (this.answered.has(key)) return;
    const option: Option = SETTINGS[key];
    const offered = this.draft.given(key) ?? suggested ?? this.draft.present(key);
    await this.untilValid(async () => {
      // What is typed for a secret is not echoed, except for a URL, which is hard to type blind.
      const isHidden = option.isSecret && !option.kind.isUrl;
      const visible = offered && shown(offered, option);
      const hint = visible === "..." || visible?.includes("\n") ? "unchanged" : visible;
      const answer = await this.ask(question, offered, hint, isHidden);
      readValue("the answer", answer, option.kind, option.isSecret);
      if (answer !== this.draft.given(key)) this.#set(key, answer);
    });
  }

  suggest(key: Key, text: string | undefined): void {
    if (!this.answered.has(key)) this.#set(key, text);
  }

  /** Asks again after a bad answer. Gives up if the error came without any new answer. */
  async untilValid<T>(questions: () => Promise<T>): Promise<T> {
    while (true) {
      const before = this.#answers;
      try {
        return await questions();
      } catch (error) {
        const mayRetry = this.#answers > before && !this.#isWaiting && !this.isUnattended;
        if (!(error instanceof InputError && mayRetry)) throw error;
        this.person.say(`That will not work: ${error.message}.`);
      }
    }
  }

  #set(key: Key, text: string | undefined): void {
    this.draft.set(key, text);
    for (const other of text ? loginsOverriding(key, text) : []) this.suggest(other, undefined);
    // The URL's password would now be overridden, and must not stay in the file.
    const url = MQTT_URL.read(this.draft.given("mqttUrl") ?? "");
    if (text && key.startsWith("mqttPassword") && url?.password && !this.answered.has("mqttUrl")) {
      this.draft.set("mqttUrl", Object.assign(url, { password: "" }).href);
    }
  }
}

/** The settings that would override a new MQTT user name or password, and so must be turned off. */
function loginsOverriding(key: Key, text: string): Key[] {
  if (key === "mqttPassword") return ["mqttPasswordFile"];
  const url = key === "mqttUrl" ? MQTT_URL.read(text) : undefined;
  const passwords: Key[] = url?.password ? ["mqttPassword", "mqttPasswordFile"] : [];
  return url?.username ? ["mqttUsername", ...passwords] : passwords;
}
