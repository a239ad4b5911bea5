// A small menu for a rotary-knob: turn to move the cursor, click to select, and hold to go back.
// Run it with `node menu.mjs`. It prints one line for each event.
import { createSocket } from "node:dgram";
import process from "node:process";

const MENU = {
  Radio: { Jazz: null, News: null, Rock: null },
  Lights: { On: null, Dim: null, Off: null },
  Timer: { Start: null, Stop: null },
  About: null,
};

/** The open menus, from the top one down. */
const path = [{ title: "Menu", items: MENU, cursor: 0 }];

/** The cursor follows the letters and not the value, so a restart or a `set` cannot make it jump. */
function handle(letter) {
  const menu = path.at(-1);
  const names = Object.keys(menu.items);
  if (letter === "R" || letter === "L") {
    const next = menu.cursor + (letter === "R" ? 1 : -1);
    if (next in names) menu.cursor = next;
  } else if (letter === "K") {
    const title = names[menu.cursor];
    if (!menu.items[title]) return console.log(`Selected ${title}`);
    path.push({ title, items: menu.items[title], cursor: 0 });
  } else if (letter === "H" && path.length > 1) path.pop();
  show();
}

function show() {
  const { title, items, cursor } = path.at(-1);
  const names = Object.keys(items).map((name, i) => i === cursor ? `[${name}]` : name);
  console.log(`${title}: ${names.join(" ")}`);
}

const socket = createSocket("udp4");
socket.on("message", (bytes) => {
  if (bytes.length === 9) handle(bytes.toString("ascii", 0, 1));
});
socket.bind(Number(process.env.RENC_LISTENER_PORT || 8001), () => {
  console.log(`Listening on port ${socket.address().port}`);
  show();
});
// In a container, Node ignores `docker stop` unless the program handles this signal.
process.once("SIGTERM", () => socket.close());
