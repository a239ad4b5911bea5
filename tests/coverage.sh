#!/usr/bin/env bash
# Runs the tests, and prints the share of the lines of each folder of src that they ran. Every Deno
# that inherits the variable writes its own profile, so the daemons that tests start count too,
# unless they are killed.
set -euo pipefail
profiles=$(mktemp -d)
trap 'rm -rf "$profiles"' EXIT
DENO_COVERAGE_DIR=$profiles deno task --quiet test --coverage-raw-data-only >"$profiles/log" 2>&1 ||
  tail -n 20 "$profiles/log" >&2
deno coverage --lcov --include="^file://$PWD/src/" "$profiles" | awk -F: -v root="$PWD/" '
  $1 == "SF" { folder = substr($2, length(root) + 1); sub("/[^/]*$", "", folder) }
  $1 == "LF" { lines[folder] += $2 }
  $1 == "LH" { ran[folder] += $2 }
  END { for (f in lines) printf "%-24s %3.0f%% of %d lines\n", f, 100 * ran[f] / lines[f], lines[f] }' | sort
