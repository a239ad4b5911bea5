import { dispatch } from "./cli/dispatch.ts";
import { exit } from "./cli/terminal.ts";

await exit(await dispatch(Deno.args));
