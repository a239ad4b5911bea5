// The system's Chromium, for the screenshot and the browser tests. Playwright needs --allow-all.
import { type Browser, chromium } from "playwright-core";
import { DeviceError } from "../../src/errors.ts";
import { run } from "../../tools/script.ts";

export async function launchChromium(): Promise<Browser> {
  const executablePath = (await run("sh", "-c", "command -v chromium || true")).trim();
  if (!executablePath) throw new DeviceError("chromium is not installed");
  // No other name resolves, so the browser cannot call its maker.
  const onlyLocal = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1";
  return await chromium.launch({ executablePath, args: [onlyLocal, "--disable-gpu"] });
}
