import { type Test, testOf } from "../runner/session.ts";
import { FEATURES } from "./features.ts";
import { SCENARIOS } from "./waveforms.ts";

/** What the virtual bench and real boards both run, after the wiring check. */
export const COMMON: Test[] = [...SCENARIOS.map(testOf), ...FEATURES];
