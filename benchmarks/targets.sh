#!/usr/bin/env bash
# Runs the suites that have targets.
# It takes about four hours. Usage: benchmarks/targets.sh PUBLIC_LINES FOLDER [PART...]
set -uo pipefail
if (($# < 2)); then
  echo "Usage: $0 PUBLIC_LINES FOLDER_FOR_RESULTS [PART...]" >&2
  exit 2
fi
lines=$1 results=$2 wanted=${*:3} failed=0
python=$(dirname "$0")/../.venv/bin/python
export PYTHONPATH=$(dirname "$0")/..
mkdir -p "$results" || exit 2

# A part that has passed is not run again, so the same command carries on after an interruption.
part() {
  local name=$1
  shift
  [[ -e $results/$name.md || ( -n $wanted && " $wanted " != *" $name "* ) ]] && return
  rm -f "$results/$name.jsonl"
  "$python" -m "$@" --lines "$lines" | tee "$results/$name.unfinished" &&
    mv "$results/$name.unfinished" "$results/$name.md" || failed=1
}
suites() { part "$1" benchmarks "${@:2}" --save "$results/$1.jsonl"; }

suites tight tight
suites cut plants built --cut-places --time-limit 20
suites large plants built --only 'plant-300*' --only built-300 --time-limit 10
part what-ifs benchmarks.what_ifs moves level
suites largest plant-3000 --time-limit 60
suites otto otto-all
suites open otto-1000 --open
suites scholl scholl
suites cycles cycles --time-limit 60
suites graphs graphs
suites floors floors --time-limit 10
suites cells cells
suites setups sbf2 two-sided --until-bound
suites setup-proofs sbf1
suites people people
suites alwabp alwabp
suites stochastic stochastic
suites u-lines u-lines
part shifts benchmarks.shifts
part orders benchmarks.sequences
part floor-cycle benchmarks.what_ifs floor_cycle
exit $failed
