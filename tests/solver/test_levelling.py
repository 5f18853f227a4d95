"""The trade of a slightly higher peak for more even loads."""

from itertools import pairwise
from random import Random
from threading import Event

import numpy as np
import pytest
from small_lines import small_line, task

from taktline.heuristics.state.arranging import arrange
from taktline.heuristics.state.layout import new_layout
from taktline.model.budget import Budget
from taktline.model.options import Options
from taktline.model.problem import Plan
from taktline.model.problem.windows import cut_window
from taktline.model.validation import validate
from taktline.solver.engines import levelling, tuning
from taktline.solver.request.compile import compile_request, review_given
from taktline.solver.search.incumbent import Incumbent
from taktline.solver.search.ranked_plan import RankedPlan
from taktline.solver.search.stall import Stall
from taktline.v1.solution_pb2 import ENGINE_LOCAL_SEARCH

TIMES = [500, 440, 500, 440, 445, 400, 1, 1, 1]
HIGH_PEAK = (0, 1, 0, 1, 2, 2, 0, 1, 2)  # Loads of 1,001, 881 and 846.
LOW_PEAK = (0, 0, 1, 1, 2, 2, 0, 1, 2)  # 941, 941 and 846.
MORE_EVEN = (0, 1, 2, 1, 0, 2, 0, 1, 2)  # 946, 881 and 901.


def plan_of(stations):
    return Plan.simple(np.array(stations), np.zeros(len(stations), int), np.arange(len(stations)))


def plans_kept(first, found, monkeypatch):
    """The plan that levelling holds after each one that it finds."""
    tasks = {f"t{at}": task(time) for at, time in enumerate(TIMES)}
    line = small_line(tasks, cycle_time=1010, stations=[{"id": name} for name in "XYZ"])
    options = Options()
    given = review_given(validate(line), options, Budget(), Event())
    request = compile_request(given, options, frozenset({ENGINE_LOCAL_SEARCH}))
    assert request.problem.duration.tolist() == TIMES
    ranked = RankedPlan(request.problem, request.goal, plan_of(first), Incumbent(0, 3))
    engine = levelling.LoadLevelling(ranked, Stall(ranked.rank, [], lambda: 1.0))
    plans = map(plan_of, found)

    def next_plan(self, base, random, budget):
        window = cut_window(ranked.problem, base.plan, np.arange(3))
        return window, arrange(new_layout(window.problem, ranked.scales), next(plans))

    monkeypatch.setattr(levelling.Levelling, "_attempt", next_plan)
    monkeypatch.setattr(tuning, "REPACK_CHANCE", 0)
    for _ in found:
        engine.turn(Random(0), Budget())
        yield ranked.current.plan


@pytest.mark.parametrize(
    ("first", "found", "kept"),
    [
        (HIGH_PEAK, [LOW_PEAK], LOW_PEAK),
        (HIGH_PEAK, [LOW_PEAK, MORE_EVEN], MORE_EVEN),
        (HIGH_PEAK, [MORE_EVEN, LOW_PEAK], MORE_EVEN),
        (HIGH_PEAK, [MORE_EVEN, HIGH_PEAK], MORE_EVEN),
        (LOW_PEAK, [MORE_EVEN], LOW_PEAK),
    ],
)
def test_even_loads_win_in_any_order_unless_the_start_had_a_lower_peak(
    first, found, kept, monkeypatch
):
    *_, last = plans_kept(first, found, monkeypatch)
    assert tuple(last.station) == kept


def test_the_peak_rises_only_for_a_smaller_spread_and_never_above_the_start(monkeypatch):
    random, rises = Random(0), 0
    for _ in range(20):
        plans = [
            random.sample([0, 0, 1, 1, 2, 2], 6) + random.choices(range(3), k=3) for _ in range(30)
        ]
        loads = [np.bincount(HIGH_PEAK, TIMES)]
        loads += [
            np.bincount(kept.station, TIMES) for kept in plans_kept(HIGH_PEAK, plans, monkeypatch)
        ]
        for before, after in pairwise(loads):
            assert after.max() <= loads[0].max()
            if after.max() > before.max():
                rises += 1
                assert after.max() - before.max() < 0.01 * 1010
                assert np.ptp(after) < np.ptp(before)
    assert rises
