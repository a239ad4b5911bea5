// The page at /. It is a string, so that every build has it without reading a file.
import { MAX_KNOBS } from "./stream.ts";

export const PAGE = `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>rotary-knob</title>
<link rel="icon" href="data:,">
<style>
  :root { color-scheme: light dark; --page: #eef0f4; --card: #fff; --text: #1b2230; --dim: #626c7e;
    --line: #d6dae3; --cap: #f4f6f9; --accent: #0b66d6; --good: #168248; --bad: #c2301f; }
  @media (prefers-color-scheme: dark) {
    :root { --page: #0f1218; --card: #1a1f29; --text: #eef1f6; --dim: #97a1b3;
      --line: #363e4e; --cap: #262d3a; --accent: #62adff; --good: #4fd18b; --bad: #ff8674; }
  }
  * { box-sizing: border-box; margin: 0; min-width: 0; }
  body { display: flex; flex-direction: column; gap: 14px; min-height: 100dvh; padding: 16px 20px 20px;
    font: 16px/1.3 system-ui, sans-serif; color: var(--text); background: var(--page); }
  header { display: flex; justify-content: space-between; gap: 16px; }
  h1, h2 { font-size: 1rem; font-weight: 600; white-space: nowrap; }
  h2 { max-width: 100%; overflow: hidden; text-overflow: ellipsis; }
  #link { color: var(--good); text-align: right; }
  #link::before { content: ""; display: inline-block; width: 10px; height: 10px; margin-right: 8px;
    border-radius: 50%; background: currentColor; }
  .lost #link { color: var(--bad); }
  .lost main { opacity: .4; filter: grayscale(1); }
  main, section { display: flex; flex-wrap: wrap; justify-content: center; gap: 14px; }
  main { width: 100%; max-width: 1100px; margin: auto; }
  body:not(.lost) main:not(:has(article))::after { content: "No knob has sent an event yet."; }
  section:empty { display: none; }
  #knobs { flex: 3 1 300px; }
  #buttons { flex: 1 1 300px; }
  article { display: grid; align-content: center; padding: 18px; border-radius: 20px;
    background: var(--card); }
  #knobs article { flex: 1 1 220px; max-width: 440px; grid-template-columns: 100%;
    justify-items: center; gap: 10px; }
  #buttons article { flex: 1 1 300px; max-width: 440px; grid-template-columns: 56px 1fr auto;
    gap: 0 14px; align-items: center; padding-block: 12px; }
  .dial { position: relative; width: min(100%, 340px, 54vh, 62vw); aspect-ratio: 1;
    container-type: inline-size; }
  .dial > * { position: absolute; inset: 0; border-radius: 50%; }
  svg { fill: none; stroke: var(--line); stroke-width: 4.5; stroke-dasharray: 1 9; stroke-dashoffset: .5; }
  .cap { inset: 10%; border: 2px solid var(--line); background: var(--cap);
    background-image: linear-gradient(#fff1, #00000012); box-shadow: 0 8px 18px -6px #0005; }
  .pointer { transition: rotate .12s ease-out; }
  .pointer::before { content: ""; position: absolute; top: 14%; left: 48.4%; width: 3.2%;
    height: 12%; border-radius: 9px; background: var(--accent); }
  output { display: grid; place-items: center; font-weight: 600; font-variant-numeric: tabular-nums;
    font-size: min(22cqw, 72cqw / var(--digits)); }
  #buttons .dial { grid-area: 1 / 1 / 3; width: 56px; }
  #buttons ol { grid-area: 1 / 3 / 3; }
  #buttons .cap { inset: 0; outline: 3px solid var(--accent); outline-offset: -16px; }
  #buttons :is(svg, .pointer, output, li:nth-last-child(n + 4)) { display: none; }
  p { color: var(--dim); }
  ol { display: flex; gap: 4px; height: 24px; padding: 0; list-style: none; }
  li { width: 24px; border-radius: 7px; font: 600 13px/24px ui-monospace, monospace;
    text-align: center; color: var(--dim); background: var(--page); }
  li:last-child { color: var(--card); background: var(--accent); }
</style>
<body class="lost">
<header><h1>rotary-knob</h1><span id="link" role="status">Connecting</span></header>
<main><section id="knobs"></section><section id="buttons"></section></main>
<template>
  <article>
    <div class="dial">
      <svg viewBox="0 0 100 100"><circle cx="50" cy="50" r="47" pathLength="200"/></svg>
      <div class="cap"></div><div class="pointer"></div><output></output>
    </div>
    <h2></h2><p>Ready</p><ol aria-label="Last events"></ol>
  </article>
</template>
<script type="module">
  const WORDS = { R: "Right", L: "Left", r: "Right, pressed", l: "Left, pressed", C: "Press",
    U: "Release", K: "Click", D: "Double click", H: "Hold" };
  const DETENT_DEGREES = 18, EVENTS_SHOWN = 7;
  const find = (selector, within = document) => within.querySelector(selector);
  const cards = new Map();

  function forget(name) {
    cards.get(name).remove();
    cards.delete(name);
  }

  function newCard(name) {
    if (cards.size >= ${MAX_KNOBS}) forget(cards.keys().next().value);
    const card = find("template").content.firstElementChild.cloneNode(true);
    cards.set(name, card);
    card.style.order = cards.size;
    find("h2", card).textContent = name || "Knob";
    // An event does not say whether it comes from a button.
    fetch("buttons").then((reply) => reply.json()).catch(() => []).then((buttons) => {
      if (cards.get(name) === card) find(buttons.includes(name) ? "#buttons" : "#knobs").append(card);
    });
    return card;
  }

  function show({ knob, event, value, turn }) {
    const card = cards.get(knob) ?? newCard(knob);
    find("output", card).textContent = value;
    card.style.setProperty("--digits", String(value).length);
    // The pointer follows the hand, also at a limit of the position.
    const detents = { R: 1, r: 1, L: -1, l: -1 }[event] ?? 0;
    card.detents = event === "V" ? value % (360 / DETENT_DEGREES) : (card.detents ?? 0) + detents;
    find(".pointer", card).style.rotate = card.detents * DETENT_DEGREES + "deg";
    if (event === "V") return;

    find("p", card).textContent = WORDS[event] + (turn ? " by " + Math.abs(turn) : "");
    const list = find("ol", card);
    list.append(Object.assign(document.createElement("li"), { textContent: event }));
    if (list.children.length > EVENTS_SHOWN) list.firstChild.remove();
    if ("RLU".includes(event)) return;
    find(".cap", card).animate([{ backgroundColor: "var(--accent)", scale: .9, offset: 0 }], 400);
  }

  function showLink(isLost, text) {
    document.body.classList.toggle("lost", isLost);
    find("#link").textContent = text;
  }

  function connect() {
    const source = new EventSource("events");
    source.onmessage = ({ data }) => show(JSON.parse(data));
    source.onopen = () => {
      // The daemon may have come back with other knobs.
      [...cards.keys()].forEach(forget);
      showLink(false, "Live");
    };
    source.onerror = () => {
      showLink(true, "Lost the daemon");
      // A browser tries again by itself, except after a refusal.
      if (source.readyState === EventSource.CLOSED) setTimeout(connect, 1000);
    };
  }
  connect();
</script>
`;
