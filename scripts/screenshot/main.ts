// Makes the README's picture of the web page, from a simulated knob with three buttons.
import { anyText, integer, oneOf, PORT } from "../../src/settings/values.ts";
import { Process } from "../../tools/process.ts";
import { ROOT, RUN_FLAGS, runScript } from "../../tools/script.ts";
import { launchChromium } from "./chromium.ts";

const PANEL = {
  RENC_CONFIG: "none",
  RENC_LISTENER_ADDRESS: "none",
  RENC_KNOBS: "tuning",
  RENC_INITIAL: "39",
  RENC_BUTTONS: "previous,play,next",
  RENC_PREVIOUS_SW_GPIO_PIN: "5",
  RENC_PLAY_SW_GPIO_PIN: "6",
  RENC_PLAY_BUTTON_EVENTS: "click,hold",
  RENC_NEXT_SW_GPIO_PIN: "13",
};
const SCRIPT = "previous: click play: click hold next: 3click tuning: 2R L click 3R";

await runScript("screenshot", {
  output: { kind: anyText("FILE"), default: `${ROOT}docs/page.png`, help: "the PNG to write" },
  width: { kind: integer(200, 4000), default: "800", help: "the screen's width" },
  height: { kind: integer(200, 4000), default: "480", help: "the screen's height" },
  theme: { kind: oneOf("light", "dark"), default: "dark", help: "the browser's theme" },
  port: { kind: PORT, default: "28080", help: "a free port for the web server" },
}, async ({ output, width, height, theme, port }) => {
  await using knob = new Process(
    [Deno.execPath(), "run", ...RUN_FLAGS, `${ROOT}src/main.ts`, "simulate"],
    { env: { ...PANEL, RENC_WEB_PORT: `${port}` } },
  );
  await knob.write("\n");
  await knob.printed(/done 1/);
  await using browser = await launchChromium();
  const page = await browser.newPage({ viewport: { width, height }, colorScheme: theme });
  await page.goto(`http://localhost:${port}/`);
  await page.getByText("Live").waitFor();
  await knob.write(`${SCRIPT}\n`);
  await page.locator("#knobs").getByText("43").waitFor();
  await page.screenshot({ path: output, animations: "disabled" });
});
