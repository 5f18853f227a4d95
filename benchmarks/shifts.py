"""Measures what a shift asks for: the morning, a rotation, runs, margins and the U."""

import argparse
import csv
from collections.abc import Iterator
from copy import deepcopy
from functools import partial
from pathlib import Path
from random import Random
from statistics import median
from time import perf_counter
from timeit import repeat

import taktline
from benchmarks.options import USUAL_LINES
from benchmarks.simpy_line import time_per_unit
from benchmarks.suites import even_sample, known_suites
from benchmarks.timing import peak_megabytes
from taktline import Assignment, Balance, Line, Task, read_line, simulate, solve
from taktline.model.changes import transfers
from taktline.solver.warm_up import warm_up

ABSENT = ["P83", "P437", "P506", "P556", "P376", "P481", "P398", "P452", "P602", "P606"]
SEEDS = 200


def morning(lines: Path) -> Iterator[str]:
    """Ten people are absent, and no task may move."""
    line = read_line(_file(lines, "people-100"), absent=ABSENT)
    today = taktline.read_solution(_file(lines, "today-100"), line)
    found = solve(line, current=today, max_moves=0, fewest_moves=True, time_limit=5)
    changes = found.rebalancing
    yield (
        f"{found.workers} workers after {found.elapsed.ToMilliseconds() / 1000:.1f} s, with "
        f"{len(transfers(changes))} transfers and "
        f"{sum(not each.from_station for each in changes.person_changes)} stand-ins"
    )


def rotation(lines: Path) -> Iterator[str]:
    """Each task has a strain of up to three times its time, drawn at random."""
    line = read_line(_file(lines, "people-100"))
    today = taktline.read_solution(_file(lines, "today-100"), line)
    for random in map(Random, range(3)):
        for task in line.tasks:
            task.ergonomic_score = round(task.duration * random.uniform(0, 3), 1)
        began, found = perf_counter(), taktline.rotate(line, today, 4)
        assert all(taktline.check(line, each).valid for each in found.periods)
        yield (
            f"{found.highest_strain:g}, bound {found.highest_strain_bound:g}, standing still "
            f"{found.highest_strain_standing_still:g}, in {perf_counter() - began:.1f} s"
        )


def throughput(lines: Path) -> Iterator[str]:
    """Lines with exponential times, whose output is known exactly."""
    errors, held = [], []
    for row in csv.DictReader((lines / "throughput.csv").read_text().splitlines()):
        stations = [[float(time)] for time in row["mean_times"].split()]
        (line, balance), exact = (
            _serial(stations, 1, row["buffer_places"]),
            1 / float(row["throughput"]),
        )
        errors.append(abs(simulate(line, balance).time_per_unit / exact - 1))
        runs = (simulate(line, balance, workpieces=20_000, seed=seed) for seed in range(SEEDS))
        held.append(sum(abs(run.time_per_unit - exact) <= run.time_per_unit_margin for run in runs))
    yield f"{len(errors)} lines, within {max(errors):.2%}"
    yield f"the interval holds for {min(held) / SEEDS:.1%} to {max(held) / SEEDS:.1%} of the seeds"


def speed(lines: Path) -> Iterator[str]:
    """A large plant, and a plain line that SimPy can run too."""
    line = read_line(_file(lines, "plant-300"), variation=0.1)
    found = solve(line, time_limit=2, then=[])
    for name in ("paced", "unpaced"):
        began, _ = perf_counter(), simulate(line, found, workpieces=10_000)
        yield f"plant-300, {name}: {perf_counter() - began:.1f} s, {peak_megabytes():.0f} MB"
        line.buffer = 1
    random = Random(0)
    stations = [[random.uniform(4, 8) for _ in range(10)] for _ in range(30)]
    line, balance = _serial(stations, 0.2, "1")
    balance = taktline.check(line, taktline.Solution(balance=balance)).scheduled
    began, theirs = perf_counter(), time_per_unit(stations, 0.2, 1, 10_000)
    middle, run = perf_counter(), partial(simulate, line, balance, workpieces=10_000)
    ours, times = run(), (middle - began, median(repeat(run, "gc.enable()", number=1, repeat=9)))
    yield (
        f"30 stations: SimPy {theirs:.2f} a unit in {times[0]:.2f} s, Taktline "
        f"{ours.time_per_unit:.2f} in {times[1]:.3f} s, {times[0] / times[1]:.0f} times as fast"
    )


def margins(lines: Path) -> Iterator[str]:
    """Each worker's margin, against each task padded by its own."""
    line = read_line(_file(lines, "floor-100"), variation=0.1, confidence=0.95)
    padded = deepcopy(line)
    padded.ClearField("safety_deviations")
    for task in padded.tasks:
        task.duration = round(task.duration * (1 + 0.1 * line.safety_deviations), 6)
    pooled, apart = (solve(each, time_limit=30, then=[]).workers for each in (line, padded))
    yield f"{pooled} workers, against {apart} with padded tasks"


def shapes(lines: Path) -> Iterator[str]:
    """Lines as they are and as a U, with ten seconds for each."""
    cases = even_sample(known_suites(lines)["otto-all"](), 50)
    named = {case.name: case.read() for case in cases}
    named |= {name: read_line(_file(lines, name)) for name in ("plant-100", "floor-100")}
    for name, line in named.items():
        straight = solve(line, time_limit=10, then=[]).workers
        line.u_shaped = True
        yield f"{name}: {straight} straight, {solve(line, time_limit=10, then=[]).workers} as a U"


def _serial(stations: list[list[float]], variation: float, places: str) -> tuple[Line, Balance]:
    line, balance = Line(cycle_time=max(map(sum, stations)) + 1, variation=variation), Balance()
    buffers = places.split()
    for number, times in enumerate(stations):
        line.stations.add(id=f"S{number}", buffer=int(buffers[min(number, len(buffers) - 1)]))
        for time in times:
            line.tasks.append(Task(id=(name := str(len(line.tasks))), duration=time))
            balance.assignments.append(Assignment(task=name, station=f"S{number}", worker=1))
    return line, balance


def _file(lines: Path, name: str) -> Path:
    for file in lines.glob(f"*/{name}.json*"):
        return file
    raise SystemExit(f"{lines} has no {name}. Name the folder of the lines with --lines.")


def main() -> None:
    """Prints the rows of the chosen trials."""
    trials = {
        each.__name__: each for each in (morning, rotation, throughput, speed, margins, shapes)
    }
    parser = argparse.ArgumentParser(prog="python -m benchmarks.shifts", description=__doc__)
    parser.add_argument("--only", nargs="+", choices=trials, default=trials)
    parser.add_argument("--lines", type=Path, default=USUAL_LINES, metavar="DIR")
    given = parser.parse_args()
    warm_up()
    for name in given.only:
        for row in trials[name](given.lines):
            print(f"{name}: {row}", flush=True)


if __name__ == "__main__":
    main()
