"""Writes floors of two stations, each with the tasks of two neighbours in a balance of floor-100.

Run the folder as a suite, to see how many are proven.
"""

import argparse
from pathlib import Path

import taktline
from benchmarks.suites import OWN_LINES
from taktline.v1.line_pb2 import Line
from taktline.v1.solution_pb2 import Balance

STRIDE = 5
"""A pair begins at every fifth station."""


def pair_of_stations(line: Line, balance: Balance, first: int) -> Line:
    """The line cut down to two stations, and to the tasks that the balance has there."""
    stations = line.stations[first : first + 2]
    ids = {station.id for station in stations}
    kept = {each.task for each in balance.assignments if each.station in ids}
    pair = Line()
    pair.CopyFrom(line)
    pair.name = f"{line.name}-{stations[0].id}"
    del pair.stations[:], pair.tasks[:], pair.rules.simultaneous[:]
    pair.stations.extend(stations)
    pair.tasks.extend(task for task in line.tasks if task.id in kept)
    for task in pair.tasks:
        task.predecessors[:] = [before for before in task.predecessors if before in kept]
        task.eligible_stations[:] = [each for each in task.eligible_stations if each in ids]
    pair.rules.simultaneous.extend(g for g in line.rules.simultaneous if kept.issuperset(g.tasks))
    return pair


def main() -> None:
    """The balance is made under a work limit, so the pairs are the same on every machine."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder
    folder.mkdir(parents=True, exist_ok=True)
    line = taktline.read_line(OWN_LINES / "floors" / "floor-100.json.xz")
    balance = taktline.solve(line, engine="heuristic", work_limit=2, threads=1, then=()).balance
    for first in range(0, len(line.stations) - 1, STRIDE):
        if (pair := pair_of_stations(line, balance, first)).tasks:
            taktline.write_line(pair, folder / f"{pair.name}.json")


if __name__ == "__main__":
    main()
