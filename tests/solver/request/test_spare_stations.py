"""Stations that no balance needs are left out before the search."""

from itertools import combinations
from random import Random

import pytest
from small_lines import small_line, task, today

import taktline
from taktline.model.validation import validate
from taktline.solver.request.spare_stations import without_spare_stations


def stations(count, **own):
    return [{"id": f"S{k}", **own.get(f"S{k}", {})} for k in range(1, count + 1)]


def kept(line, *named):
    return [each.id for each in without_spare_stations(validate(line), named).message.stations]


def test_each_station_that_differs_stays_with_as_many_after_it_as_could_be_used():
    tasks = {"a": task(6, eligible_stations=["S40"]), "b": 6}
    line = small_line(tasks, stations=stations(99, S20={"max_workers": 3}))
    assert kept(line, "S60") == ["S1", "S2", "S20", "S21", "S40", "S41", "S60", "S61"]


@pytest.mark.parametrize("seed", range(20))
def test_every_order_of_kinds_that_a_balance_could_use_is_left(seed):
    tools = Random(seed).choices("xyz", weights=(6, 3, 1), k=14)
    listed = [{"id": str(number), "tools": [tool]} for number, tool in enumerate(tools)]
    left = [tools[int(name)] for name in kept(small_line(dict.fromkeys("abc", 1), stations=listed))]
    assert set(combinations(left, 3)) == set(combinations(tools, 3))
    assert len(left) < len(tools)


def test_far_stations_are_used_where_a_tool_or_the_current_balance_asks_for_them():
    tasks = {"a": 6, "b": task(7, "a", tools=["lift"]), "c": task(8, "b")}
    line = small_line(tasks, stations=stations(2000, S1500={"tools": ["lift"]}))
    solution = taktline.solve(line, threads=1, current=today(a="S700", b="S1500", c="S2000"))
    assert [each.station for each in solution.balance.assignments] == ["S700", "S1500", "S2000"]
    afresh = taktline.solve(line, threads=1)
    assert [each.station for each in afresh.balance.assignments][1] == "S1500"
    assert afresh.status == taktline.SolveStatus.SOLVE_STATUS_OPTIMAL
