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

/** A larger jump of the value is not from lost packets, but from `rotary-knob set`. */
const MAX_DETENTS_AT_ONCE = 5;

/** The open menus, from the top one down. */
const path = [{ title: "Menu", items: MENU, cursor: 0 }];
let previous;

/**
 * How far an `R` or `L` moves the cursor. The letter says one detent, and is always safe. The value
 * also counts the detents of lost packets, but it starts again at 0 when the daemon restarts. This
 * assumes the default position settings: no --step, --accel, --min or --max.
 */
function detentsOf({ event, value, lapse, sender }) {
  // A restarted daemon sends from a new port, and its first packet has a lapse of 0.
  const isSameRun = previous?.sender === sender && lapse > 0;
  const change = isSameRun ? value - previous.value : Infinity;
  if (Math.abs(change) <= MAX_DETENTS_AT_ONCE) return change;
  return event === "R" ? 1 : -1;
}

function handle(packet) {
  const menu = path.at(-1);
  const names = Object.keys(menu.items);
  if (packet.event === "R" || packet.event === "L") {
    menu.cursor = Math.max(0, Math.min(names.length - 1, menu.cursor + detentsOf(packet)));
  } else if (packet.event === "K") {
    // A click selects the item that the user sees, even if a turn before it was lost.
    const title = names[menu.cursor];
    if (!menu.items[title]) return console.log(`Selected ${title}`);
    path.push({ title, items: menu.items[title], cursor: 0 });
  } else if (packet.event === "H" && path.length > 1) path.pop();
  show();
}

function show() {
  const { title, items, cursor } = path.at(-1);
  const names = Object.keys(items).map((name, i) => i === cursor ? `[${name}]` : name);
  console.log(`${title}: ${names.join(" ")}`);
}

const socket = createSocket("udp4");
socket.on("message", (bytes, { address, port }) => {
  if (bytes.length !== 9) return;
  const packet = {
    event: bytes.toString("ascii", 0, 1),
    value: bytes.readInt32BE(1),
    lapse: bytes.readInt32BE(5),
    sender: `${address}:${port}`,
  };
  handle(packet);
  previous = packet;
});
socket.bind(Number(process.env.RENC_LISTENER_PORT || 8001), () => {
  console.log(`Listening on port ${socket.address().port}`);
  show();
});
// In a container, Node ignores `docker stop` unless the program handles this signal.
process.once("SIGTERM", () => socket.close());
