// Other people's recordings, which are not part of the project. Each has its repository and commit,
// its path there, its licence, and how it was converted.
//
// knobs/scope-knob.vcd, formats/scope-knob.*
//   ngscopeclient/scopehal-testdata 7ab20bc, Miscellaneous/QuadratureEncoder.scopesession.
//   BSD-3-Clause. Cut at 1.65 V.
// knobs/worn-knob-1.vcd to -8.vcd
//   MrNash23/DarkDial a0b7538, firmware/host/fixtures/encoder_raw.txt.
//   GPL-3.0. Transcribed, with one file for each run.
// knobs/ky040.vcd, knobs/ky040-supply-off.vcd
//   blacknvcone/looz-control d2942e7, traces/2026-10-03-verifikasi3.log and -verifikasi2.log.
//   No licence is stated. Only times and levels were transcribed.
// buttons/*/
//   keyboardio/avr_keyscanner 352c464, tools/debounce_test/testcases/. MIT. Made active low.
// buttons/bouncy-rocker.vcd
//   adamfk/bouncy-button cae93b8; the path is not known. AGPL-3.0. 1 s was put between its tests.
// sigrok/
//   sigrokproject/sigrok-dumps 0ad1347, graycode/synthetic/ and
//   mouse_sensors/avago_adns_2051/avago_adns_2051_move_mouse_left_right.sr. Public domain.
// formats/
//   Exports that only need to open, from nandgate/EventOS, Leandruvisk/esp32_idf_74hc595,
//   ekiwi/wellen, joan2937/pigpio and scottprahl/RigolWFM.
//
// Each row of expected.json in their folder has a `file`, the `args` for `replay`, and one result:
// - `runs`: the exact turns. For the healthy knob, [["R",28],["L",33],["R",27],["L",24]].
// - From `least` to `most` of the letter `event`, and at most `most_opposite` of the other.
// - `final_value` and the number of `turns`, or the number of `clicks`.
// Other people's recordings, which stay outside the project. Without them, tests are skipped.
import { ROOT } from "./support.ts";

export const RECORDINGS = Deno.env.get("KNOB_RECORDINGS") ?? `${ROOT}../shared/recordings`;

export const rows = await Deno.readTextFile(`${RECORDINGS}/expected.json`).then(
  JSON.parse,
  () => [],
);
export const needsRecordings = { skip: rows.length === 0 && `${RECORDINGS} is absent` };
