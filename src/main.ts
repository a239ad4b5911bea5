import { COMMANDS } from "./cli/commands.ts";
import { dispatch } from "./cli/dispatch.ts";
import { exit } from "./cli/terminal.ts";

await exit(await dispatch(COMMANDS, Deno.args));
