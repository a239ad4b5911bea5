// What main.ts does with no arguments. The builds start this one then: Deno parses a whole bundle
// at each start, and this one is half the size.
import { dispatch } from "./cli/dispatch.ts";
import { run } from "./cli/run.ts";
import { exit } from "./cli/terminal.ts";

await exit(await dispatch({ run }, []));
