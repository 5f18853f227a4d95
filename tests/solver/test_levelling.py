"""The trade of a slightly higher peak for more even loads."""

from random import Random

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
    tasks = {f"t{at}": task(time) for at, time in enumerate(TIMES)}
    line = small_line(tasks, cycle_time=1010, stations=[{"id": name} for name in "XYZ"])
    options = Options()
    given = review_given(validate(line), options)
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
    assert tuple(ranked.current.plan.station) == kept
