// `deno task deb [--target aarch64|x86_64] [--output FILE]` builds the Debian package.
import { readdirSync } from "node:fs";
import { dirname } from "node:path";
import { gzipSync } from "node:zlib";
import { anyText, type Kind } from "../../src/settings/values.ts";
import { VERSION } from "../../src/version.ts";
import { inTempFolder, ROOT, run, runScript } from "../../tools/script.ts";
import { bashCompletion, commentedSettings, manualPage } from "./manuals.ts";
import { installProgram, type Target, TARGET_FLAG } from "./program.ts";

const DEBIAN_VERSION: Kind<string> = {
  placeholder: "VERSION",
  allowed: "a version such as 1.2.3",
  read: (text) => /^\d[\w.+~]*$/.test(text) ? text : undefined,
};

const FLAGS = {
  ...TARGET_FLAG,
  output: { kind: anyText("FILE"), help: "where it goes (default: in dist, under Debian's name)" },
  packageVersion: { kind: DEBIAN_VERSION, default: VERSION, help: "the version that apt sees" },
} as const;

const ARCHITECTURES = { aarch64: "arm64", x86_64: "amd64" };
/** A placeholder: Debian's tools require a maintainer's address, and the project has none. */
const MAINTAINER = "rotary-knob <rotary-knob@example.invalid>";

const template = (name: string) => Deno.readTextFileSync(`${ROOT}deploy/${name}`);

function changelog(version: string): string {
  const date = new Date().toUTCString().replace("GMT", "+0000");
  return `rotary-knob (${version}) unstable; urgency=medium\n\n  * Release ${version}.\n\n` +
    ` -- ${MAINTAINER}  ${date}\n`;
}

async function build(target: Target, version: string, output: string, root: string): Promise<void> {
  function add(path: string, content: string | Uint8Array, mode = 0o644): void {
    const bytes = typeof content === "string" ? new TextEncoder().encode(content) : content;
    Deno.mkdirSync(dirname(`${root}/${path}`), { recursive: true });
    Deno.writeFileSync(
      `${root}/${path}`,
      /\.gz$/.test(path) ? gzipSync(bytes, { level: 9 }) : bytes,
      { mode },
    );
  }
  await installProgram(target, root);
  const unit = template("rotary-knob.service")
    .replace(
      "ExecStart=/usr/local/bin/",
      "ExecCondition=/usr/lib/rotary-knob/has-settings\nExecStart=/usr/bin/",
    );
  add("usr/lib/rotary-knob/has-settings", template("debian/has-settings"), 0o755);
  add("usr/lib/systemd/system/rotary-knob.service", unit);
  add("usr/lib/udev/rules.d/60-rotary-knob.rules", template("60-rotary-knob.rules"));
  add("usr/share/rotary-knob/defaults", `${template("debian/defaults")}\n${commentedSettings()}`);
  add("usr/share/rotary-knob/dimmer.yaml", template("home-assistant/dimmer.yaml"));
  add("usr/share/bash-completion/completions/rotary-knob", bashCompletion());
  add("usr/share/man/man1/rotary-knob.1.gz", manualPage());
  const pages = readdirSync(`${ROOT}docs`, { recursive: true, encoding: "utf8" })
    .filter((name) => name.includes(".")).map((name) => `docs/${name}`);
  for (const page of ["README.md", "CONTRIBUTING.md", ...pages]) {
    add(`usr/share/doc/rotary-knob/${page}`, Deno.readFileSync(ROOT + page));
  }
  add("usr/share/doc/rotary-knob/changelog.gz", changelog(version));
  const notices = `${root}/usr/lib/rotary-knob/NOTICES`;
  add(
    "usr/share/doc/rotary-knob/copyright",
    `${template("debian/copyright")}\n${Deno.readTextFileSync(notices)}`,
  );
  Deno.removeSync(notices);
  add("usr/share/lintian/overrides/rotary-knob", template("debian/lintian-overrides"));

  const size = parseInt(await run("du", "-sk", "--apparent-size", root));
  const sums = 'cd "$0" && find usr -type f | sort | xargs md5sum';
  add("DEBIAN/md5sums", await run("sh", "-c", sums, root));
  add(
    "DEBIAN/control",
    `Package: rotary-knob\nVersion: ${version}\nArchitecture: ${ARCHITECTURES[target]}\n` +
      `Maintainer: ${MAINTAINER}\nInstalled-Size: ${size}\n${template("debian/control")}`,
  );
  for (const name of ["postinst", "prerm", "postrm"]) {
    add(`DEBIAN/${name}`, template(`debian/${name}`), 0o755);
  }
  // The builder's umask must not reach the package.
  await run("chmod", "-R", "u=rwX,go=rX", root);
  // gzip is used because xz takes a minute to pack the runtime.
  await run("dpkg-deb", "--root-owner-group", "-Zgzip", "-z6", "--build", root, output);
}

await runScript("deb", FLAGS, async ({ target, packageVersion, output }) => {
  const path = output ?? `dist/rotary-knob_${packageVersion}_${ARCHITECTURES[target]}.deb`;
  await Deno.mkdir(dirname(path), { recursive: true });
  await inTempFolder((root) => build(target, packageVersion, path, root));
  console.log(`Built ${path}`);
});
