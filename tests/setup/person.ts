// Runs the questions of `setup` on the text of a file, with a scripted user and no hardware.
import assert from "node:assert/strict";
import { askAboutButton } from "../../src/setup/ask_button.ts";
import { askAboutKnob } from "../../src/setup/ask_knob.ts";
import { askAboutLines } from "../../src/setup/ask_lines.ts";
import { askAboutOutputs } from "../../src/setup/ask_outputs.ts";
import { Draft } from "../../src/setup/draft.ts";
import { Interview } from "../../src/setup/interview.ts";

/** The answers that a choice cannot do without. */
export const ANSWERS = { "The command": "true" };

/**
 * `answers` is a list, or an object whose keys are words of the questions. Any other question gets
 * Enter. With no `answers` it is as with --yes. `screen.text` collects what was shown, and `checks`
 * has the test results of outputs by their names.
 */
export async function changed(
  text,
  flags,
  { name, button, answers, screen = { text: "" }, checks = {} } = {},
) {
  const say = (line) => screen.text += `${line}\n`;
  function ask(question) {
    if (!answers) return "";
    say(question);
    assert.ok(screen.text.length < 20_000, screen.text);
    if (Array.isArray(answers)) return answers.shift() ?? "";
    return Object.entries(answers).find(([words]) => question.includes(words))?.[1] ?? "";
  }
  const draft = new Draft("F", text, button ?? name, Boolean(button));
  const answered = new Map(Object.entries({ edgesPerDetent: "4", ...flags }));
  const interview = new Interview(draft, { isUnattended: !answers, say, warn: say, ask }, answered);
  const check = (row) => checks[row.name] ?? [];
  if (button) await askAboutButton(interview, assert.fail, check);
  else {
    await askAboutLines(interview);
    await askAboutKnob(interview, assert.fail);
    await askAboutOutputs(interview, check);
  }
  say(draft.changes.join("\n"));
  return Object.assign(draft, { screen: screen.text });
}
