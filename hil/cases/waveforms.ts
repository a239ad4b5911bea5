// The waveforms that the virtual bench and real boards play. All are synthetic.
import { synthesize } from "../../models/timing.ts";
import { marked, type Scenario } from "../runner/scenario.ts";

export const RIGHT = "40baBA=R ";
export const LEFT = "40abAB=L ";
export const CLICK = "40s=C 60S ";

const BOTH_WAYS = [{ turn: 8, rate: 15 }, { rest: 300 }, { turn: -11, rate: 25 }];

export const SCENARIOS: Scenario[] = [
  { name: "turns both ways", ...marked(RIGHT.repeat(3) + LEFT.repeat(5) + RIGHT) },
  {
    name: "clicks and lapses",
    ...marked(`${RIGHT} 333s=C 80S 1234baBA=R 20s=C 20S 25s=C 20S 2500abAB=L`),
  },
  {
    name: "bounce",
    ...synthesize([...BOTH_WAYS, { rest: 100 }, { press: 90 }], { bounce: 2, jitter: 0.3 }),
  },
  { name: "reversal at every detent", ...marked((RIGHT + LEFT).repeat(5)) },
  { name: "rocking inside a detent", ...marked("abBA abAaBA baAB ".repeat(3) + RIGHT) },
  { name: "resting at 00", ...marked("40BAba=R 40BAba=R 40ABab=L", { start: "001" }) },
  { name: "started half-way", ...marked(`B ${RIGHT}${LEFT}`, { start: "101" }) },
  { name: "button down at the start", ...marked(`200S ${CLICK}`, { start: "110" }) },
  { name: "spikes", ...marked(`${"9a.03A 9b.03B 9s.03S ".repeat(3)}${RIGHT}`) },
  { name: "a flick of 200 detents a second", ...synthesize([{ turn: 60, rate: 200 }]) },
  {
    name: "worn contacts",
    slackMs: 10,
    ...synthesize([{ turn: 10, rate: 6 }, { rest: 200 }, { turn: -6, rate: 8 }], { dropOut: 5 }),
  },
  {
    name: "two edges a detent",
    args: ["--edges-per-detent", "2"],
    ...marked("ba=R 40BA=R 40ab=L 40AB=L"),
  },
  {
    name: "one edge a detent",
    args: ["--edges-per-detent", "1"],
    ...marked("b=R a=R B=R A=R 40a=L", { step: 10 }),
  },
  {
    name: "a clean spin after drop-outs",
    args: ["--edges-per-detent", "2"],
    ...marked(`20b 20B 3b 20a=R ${"BbAa".repeat(3)} 400${"BA=R ba=R ".repeat(6)}`, { step: 2 }),
  },
  {
    name: "detents on an edge",
    args: ["--detent-at", "11,10"],
    ...marked("baBA=R b 200aBA=R 200baBA=R b 200BabA=L B 200abA=L"),
  },
  { name: "inverted", args: ["--invert"], ...marked("baBA=L 40abAB=R") },
  {
    name: "range",
    args: ["--min", "-1", "--max", "1", "--initial", "1"],
    ...marked("baBA=R1 abAB=L0 abAB=L-1 abAB=L-1 baBA=R0"),
  },
  {
    name: "wrapped range",
    args: ["--min", "0", "--max", "2", "--wrap"],
    ...marked("abAB=L2 baBA=R0 baBA=R1"),
  },
  {
    name: "release and hold",
    args: ["--button-events", "press,release,hold"],
    ...marked("s=C 100S=U 100s=C=H 2500S=U"),
  },
  { name: "a step", args: ["--step", "4", "--max", "6"], ...marked("baBA=R4 baBA=R6 abAB=L2") },
  {
    name: "acceleration",
    args: ["--accel", "5"],
    ...marked("baBA=R1 baBA=R2 baBA=R4 baBA=R9 baBA=R14 abAB=L13 300abAB=L12"),
  },
  {
    name: "a click, but not for a hold",
    args: ["--button-events", "click,hold"],
    ...marked("s 80S=K 100s=H 1500S 100s 80S=K"),
  },
  {
    name: "a double click",
    args: ["--button-events", "click,double"],
    waitsMs: { K: [300] },
    ...marked("s 80S 100s 80S=D 500s 80S=K"),
  },
  {
    name: "a repeating hold",
    args: ["--button-events", "press,repeat", "--hold-ms", "400", "--repeat-ms", "150"],
    waitsMs: { H: [400, 550, 700] },
    ...marked("s=C=H=H=H 800S"),
  },
  {
    name: "turns with the button down, sent apart",
    args: ["--pressed-turns", "apart", "--button-events", "press,hold"],
    ...marked("s=C 40baBA=r 40abAB=l 1500S 40baBA=R"),
  },
  {
    name: "turns with the button down, ignored",
    args: ["--pressed-turns", "ignore"],
    ...marked("s=C 40baBA 40S 40baBA=R"),
  },
  {
    name: "a guard against slips",
    args: ["--guard-ms", "100"],
    ...marked("s=C 10baBA 50S 200baBA=R 30s 50S 200s=C 50S"),
  },
  {
    name: "active-high button",
    args: ["--sw-active-high"],
    ...marked("50S=C 50s 50S=C 50s", { start: "110" }),
  },
];
