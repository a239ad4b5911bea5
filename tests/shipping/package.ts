// Installed outside the checkout, as docs/library.md tells users to.
import assert from "node:assert/strict";
import { it } from "node:test";
import { withoutCommit } from "../../tools/earlier.ts";
import { Listener } from "../../tools/listener.ts";
import { waitFor } from "../../tools/process.ts";
import { run, RUN_FLAGS } from "../../tools/script.ts";
import { CORPUS, ROOT, tempFile, values } from "../support.ts";

const FLAGS = RUN_FLAGS.join(" ");
const INSTALLS = {
  "a package": {
    install:
      `(cd ${ROOT} && deno pack --quiet --allow-dirty --no-source-maps --output "$OLDPWD/knob.tgz")
      npm install --silent --prefix . ./knob.tgz`,
    command: `deno run ${FLAGS} node_modules/@rotary-knob/rotary-knob/src/main.js`,
    library: "@rotary-knob/rotary-knob",
  },
  "a git clone": {
    install: `git clone --quiet file://${ROOT} knob
      deno install --quiet --global --root . --name rotary-knob ${FLAGS} knob/src/main.ts`,
    command: "bin/rotary-knob",
    library: "./knob/mod.ts",
    skip: withoutCommit("HEAD"),
  },
};

for (const [source, { install, command, library, skip }] of Object.entries(INSTALLS)) {
  it(`from ${source}, the command sends and the library imports`, { skip }, async () => {
    await using listener = await Listener.open("127.0.0.1");
    const program = `import { encodePacket } from "${library}";
      console.log("bytes", encodePacket({ event: "R", value: 1, lapse: 2 }).join());`;
    const script = `PATH=${Deno.execPath().replace(/\/[^/]*$/, "")}:$PATH
      mkdir "$0"; cd "$0"; ${install}
      ${command} replay ${CORPUS}rocking.vcd --send --listener-port ${listener.port}
      echo "$1" >program.ts; deno run --check --quiet program.ts`;
    assert.match(
      await run("bash", "-ec", script, tempFile(), program),
      /bytes 82,0,0,0,1,0,0,0,2\n$/,
    );
    await waitFor(() => listener.heard.length === 2, 5000);
    assert.equal(values(listener), "R1 L0");
  });
}

it("Node imports the packet codec from the package", async () => {
  const program = `import { decodePacket } from "@rotary-knob/rotary-knob/packet";
    const pooled = Buffer.from("0052000000070000001400", "hex").subarray(1, 10);
    console.log(JSON.stringify(decodePacket(pooled)));`;
  const script = `PATH=${Deno.execPath().replace(/\/[^/]*$/, "")}:$PATH
    mkdir "$0"; cd "$0"; ${INSTALLS["a package"].install}
    echo "$1" >program.mjs; node program.mjs`;
  assert.equal(
    await run("bash", "-ec", script, tempFile(), program),
    '{"event":"R","value":7,"lapse":20}\n',
  );
});
