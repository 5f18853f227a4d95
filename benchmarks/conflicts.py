"""Plants small conflicts in a plant and in `floor-100`, and times the explanation of each."""

import argparse
import sys

import benchmarks.warm  # noqa: F401
import taktline
from benchmarks.planted_conflicts import FLOOR_KINDS, KINDS, with_conflict
from benchmarks.suites import OWN_LINES
from benchmarks.tables import MarkdownTable

PLANTS = ("plant-100", "plant-300", "plant-3000")
MOST_RULES = 10


def main() -> int:
    """Returns 1 unless every planted conflict was explained by a few rules."""
    parser = argparse.ArgumentParser(prog="python -m benchmarks.conflicts", description=__doc__)
    add = parser.add_argument
    add("--plant", choices=PLANTS, default="plant-300", help="default: plant-300")
    kinds = [*KINDS, *FLOOR_KINDS]
    add("--kinds", nargs="+", choices=kinds, default=kinds, metavar="KIND", help=", ".join(kinds))
    add("--seeds", nargs="+", type=int, default=[0], metavar="K", help="a run for each; default: 0")
    add("--time-limit", type=float, default=10.0, metavar="SECONDS", help="default: 10")
    add("--threads", type=int, default=2, metavar="N", help="default: 2")
    add("--explanations", action="store_true", help="print each under its row")
    options = parser.parse_args()

    plant = taktline.read_line(OWN_LINES / "plants" / f"{options.plant}.json.xz")
    floor = taktline.read_line(OWN_LINES / "floors" / "floor-100.json.xz")
    table = MarkdownTable("Conflict".ljust(20), " Seed", "Status".ljust(10), " Rules", " Seconds")
    print(table.heading())
    all_explained = True
    for kind in options.kinds:
        for seed in options.seeds:
            line = with_conflict(floor if kind in FLOOR_KINDS else plant, kind, seed)
            solution = taktline.solve(line, time_limit=options.time_limit, threads=options.threads)
            status = taktline.SolveStatus.Name(solution.status).removeprefix("SOLVE_STATUS_")
            rules, seconds = len(solution.conflict.rules), solution.elapsed.ToMilliseconds() / 1000
            print(table.row(kind, seed, status.lower(), rules, f"{seconds:.2f}"), flush=True)
            if options.explanations:
                print(solution.explanation)
            all_explained &= 0 < rules <= MOST_RULES
    return 0 if all_explained else 1


if __name__ == "__main__":
    sys.exit(main())
