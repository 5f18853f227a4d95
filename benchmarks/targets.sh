#!/usr/bin/env bash
# Runs the suites that have targets, most with another installation beside this checkout.
# It takes about three hours. Usage: benchmarks/targets.sh PUBLIC_LINES RELEASE_PYTHON FOLDER [PART...]
set -uo pipefail
if (($# < 3)); then
  echo "Usage: $0 PUBLIC_LINES RELEASE_PYTHON FOLDER_FOR_RESULTS [PART...]" >&2
  exit 2
fi
lines=$1 release=$2 results=$3 wanted=${*:4} failed=0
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
alone() { part "$1" benchmarks "${@:2}" --save "$results/$1.jsonl"; }
beside() { alone "$@" --release "$release"; }

beside tight tight
beside cut plants built --cut-places --time-limit 20
beside large plants built --only 'plant-300*' --only built-300 --time-limit 10
part what-ifs benchmarks.what_ifs moves level
beside largest plant-3000 --time-limit 120
alone otto otto-all
beside sample otto-all --sample 50
beside open otto-1000 --open
beside scholl scholl
beside cycles cycles
beside graphs graphs
alone genetic otto-1000 --open --time-limit 10 --seeds 0-4 --solvers taktline no-genetic
alone floors floors --time-limit 10
alone setups sbf2 sbf1 two-sided --until-bound
part orders benchmarks.sequences
exit $failed
