// The system's Chromium, for the screenshot and the browser tests. Playwright needs --allow-all.
import { DeviceError } from "../../src/errors.ts";
import { run } from "../../tools/script.ts";

/**
 * Deno downloads all that is in deno.lock for any command. To stay out of that file, Playwright is
 * imported through this constant, and whatever calls this module runs with --no-lock.
 */
const PLAYWRIGHT = "npm:playwright-core@1.66.1";

/** Gives Playwright's `Browser`. */
export async function launchChromium() {
  const executablePath = (await run("sh", "-c", "command -v chromium || true")).trim();
  if (!executablePath) throw new DeviceError("chromium is not installed");
  const { chromium } = await import(PLAYWRIGHT);
  // No other name resolves, so the browser cannot call its maker.
  const onlyLocal = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1";
  return await chromium.launch({ executablePath, args: [onlyLocal, "--disable-gpu"] });
}
