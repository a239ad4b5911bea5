// The daemon alone, without the other commands. The builds start this file when there are no
// arguments, because Deno parses a whole bundle at each start, and this bundle is half the size.
import { dispatch } from "./cli/dispatch.ts";
import { run } from "./cli/run.ts";
import { exit } from "./cli/terminal.ts";

await exit(await dispatch({ run }, []));
