"""What annealing does only in a repair: exchanges, and a price on a station that stays broken."""

import numpy as np
import pytest
from floor_lines import floor_line
from random_lines import compiled, random_line, simple_line
from single_steps import check, compile_line
from small_lines import small_line, task

from taktline.heuristics.annealing.cooling import Cooling
from taktline.heuristics.annealing.workers import Sweeps, anneal
from taktline.heuristics.construction.first_plan import first_plan
from taktline.heuristics.state.arranging import arrange
from taktline.heuristics.state.layout import new_layout
from taktline.heuristics.state.scales import for_repair, scales_for
from taktline.model.budget import Budget
from taktline.v1.solution_pb2 import Solution

ONLY_EXCHANGES = Sweeps(exchange_share=1.0)


def repaired(line, problem, names, plan, sweeps, work=1e-3):
    """Too cold for any move uphill. The checker must agree with the score."""
    layout = new_layout(problem, for_repair(scales_for(problem)))
    best = anneal(layout, plan, Cooling(1e-9, 1e-9, work), Budget(), sweeps=sweeps)
    verdict = check(line, Solution(balance=names.balance(best.plan)))
    assert verdict.valid == (not best.score().broken), line
    return best


def is_repaired(line, seats, sweeps):
    """From a plan that has each task at the (station, worker) given, in the order listed."""
    problem, names = compile_line(line)
    tasks = [names.task_ids[row] for (row,) in names.blocks.tasks]
    station, worker = np.array([seats[name] for name in tasks]).T
    plan = problem.plan(station, worker, np.array([*map(list(seats).index, tasks)]))
    assert arrange(new_layout(problem, scales_for(problem)), plan).score().broken
    return not repaired(line, problem, names, plan, sweeps).score().broken


def two_workers(one, other, **fields):
    """With a cycle of 100."""
    stations = [{"id": name, "max_workers": 1} for name in "XY"]
    seats = dict.fromkeys(one, (0, 0)) | dict.fromkeys(other, (1, 0))
    return small_line(one | other, cycle_time=100, stations=stations, **fields), seats


@pytest.mark.parametrize(
    ("given", "taken"), [([31], [10, 20]), ([10, 21], [30]), ([14, 17], [10, 20])]
)
def test_an_exchange_fits_an_excess_into_the_last_idle_second(given, taken):
    one = {"x": task(70, eligible_stations=["X"])} | {f"a{time}": time for time in given}
    other = {"y": task(69, eligible_stations=["Y"])} | {f"b{time}": time for time in taken}
    assert is_repaired(*two_workers(one, other), ONLY_EXCHANGES)


def test_an_exchange_evens_out_strain_between_full_workers():
    def work(time, strain, **fields):
        return task(time, ergonomic_score=strain, **fields)

    one = {"x": work(70, 1, eligible_stations=["X"]), "a": work(10, 2), "b": work(20, 2)}
    other = {"y": work(70, 0, eligible_stations=["Y"]), "c": work(12, 1), "d": work(18, 1)}
    assert is_repaired(*two_workers(one, other, ergonomic_limit=4), ONLY_EXCHANGES)


def test_a_station_that_stays_broken_drives_out_what_holds_a_block_there():
    """Only Y will do for a, so b must go first, though it breaks no rule where it is."""
    tasks = {"x": task(2, eligible_stations=["X"]), "a": 2, "b": task(2, "a"), "c": 2}
    stations = [{"id": name, "max_workers": 1} for name in "XY"]
    line = small_line(tasks, stations=stations, different_workers=["xa", "ac", "bc"])
    assert is_repaired(line, dict.fromkeys("xab", (0, 0)) | {"c": (1, 0)}, Sweeps())


def test_exchanges_keep_every_rule():
    lines = [
        *(random_line(seed, 16) for seed in range(150)),
        *(simple_line(seed, 30) for seed in range(50)),
        *map(floor_line, range(60)),
    ]
    helped = 0
    for line, problem, names in compiled(lines):
        longer = problem._replace(cycle=problem.cycle + problem.cycle // 4)
        plan = first_plan(longer, Budget())
        before = arrange(new_layout(problem, scales_for(problem)), plan).score().broken
        helped += repaired(line, problem, names, plan, ONLY_EXCHANGES).score().broken < before
        repaired(line, problem, names, plan, Sweeps(tries_per_focus=2.0, exchange_share=0.5))
    assert helped > 15
