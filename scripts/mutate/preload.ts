// Logs the end of each test, after the mutants that it reached. `node:test` calls `Deno.test`.
import { log, logged } from "./switch.ts";

/** What ran as the modules loaded can matter to any test of the file. */
let atLoad: string[] | undefined;

const register = Deno.test;
function test(definition: Deno.TestDefinition): void {
  register({
    ...definition,
    async fn(context) {
      (atLoad ??= [...logged]).forEach(log);
      const start = performance.now();
      await definition.fn(context);
      log(JSON.stringify({ names: [definition.name], ms: performance.now() - start }));
      logged.clear();
    },
  });
}
Object.assign(Deno, { test: Object.assign(test, register) });
