import { type Test, testOf } from "../runner/session.ts";
import { FEATURES } from "./features.ts";
import { SCENARIOS } from "./waveforms.ts";

/** The tests that run on both the virtual bench and real boards, after the wiring check. */
export const COMMON: Test[] = [...SCENARIOS.map(testOf), ...FEATURES];
