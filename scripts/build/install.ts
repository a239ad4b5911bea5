// Installs the program into a folder. The container image is built with this script.
import { anyText } from "../../src/settings/values.ts";
import { runScript } from "../../tools/script.ts";
import { installProgram, TARGET_FLAG } from "./program.ts";

const FLAGS = {
  ...TARGET_FLAG,
  root: { kind: anyText("FOLDER"), default: "dist/root", help: "the folder that gets usr/" },
} as const;

await runScript("install-root", FLAGS, ({ target, root }) => installProgram(target, root));
