#!/usr/bin/env bash
# Leaves each engine out in turn on a few lines of every kind, and prints what that changes.
# A work limit on one thread makes the runs repeat exactly.
# Usage: benchmarks/engines.sh FILE.jsonl [SEEDS]
set -euo pipefail
runs=$(realpath "$1") seeds=${2:-0-2}
cd "$(dirname "$0")/.."
part() {
  .venv/bin/python -m benchmarks "$@" --solvers taktline each-left-out \
    --threads 1 --work-limit 6 --no-levelling --seeds "$seeds" --save "$runs" >&2
}

part tight --sample 3
part plants built --cut-places --only '*-100*'
part plants built --only plant-100 --only plant-300 --only built-300
part floors --only floor-walking --only floor-100
part otto-1000 --open --sample 2
part scholl --sample 12
part sbf2 --sample 5
part bands --sample 4
part graphs --sample 4
.venv/bin/python -m benchmarks.engines "$runs"
