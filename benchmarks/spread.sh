#!/usr/bin/env bash
# Runs a few lines of every kind, in about ten minutes. Its arguments go to each run of
# `python -m benchmarks`. The public suites need `--lines`, unless they are in ../shared/lines.
set -uo pipefail
cd "$(dirname "$0")/.."
options=("$@") failed=0
part() { .venv/bin/python -m benchmarks "$@" "${options[@]}" || failed=1; }

part plants built --time-limit 10
part tight --sample 5
part plants built --cut-places --only '*-100*' --only plant-300 --time-limit 20
part floors --time-limit 10
part orders --time-limit 10
part bands --sample 6 --time-limit 10
part graphs --sample 8 --time-limit 10
part otto-1000 --open --sample 4 --time-limit 10
part otto-all --sample 6
part scholl --sample 30
part sbf2 --sample 10
exit $failed
