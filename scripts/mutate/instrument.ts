// Rewrites the files that it is given, so that each holds all of its mutants, behind switches. It
// prints the mutants as JSON. It is a program of its own to keep Stryker out of our lock file.
const STRYKER = "npm:@stryker-mutator/instrumenter@9.0.1";
const { Instrumenter } = await import(STRYKER);

const silent = { debug() {}, info() {}, isDebugEnabled: () => false };
const { files, mutants } = await new Instrumenter(silent).instrument(
  Deno.args.map((name) => ({ name, content: Deno.readTextFileSync(name), mutate: true })),
  { plugins: null, excludedMutations: [], ignorers: [] },
);
for (const { name, content } of files) {
  // Stryker's own switch keeps its record in memory, which is lost when a test kills a daemon.
  const switched = content.replaceAll('stryMutAct_9fa48("', 'isMutant("')
    .replaceAll('stryCov_9fa48("', 'void ("');
  const ours = import.meta.resolve("./switch.ts");
  Deno.writeTextFileSync(name, `import { isMutant } from "${ours}";\n${switched}`);
}
console.log(JSON.stringify(mutants));
