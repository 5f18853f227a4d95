"""What the report says of each kind of solution, read from its markup."""

import random
import re
from itertools import product

import pytest
from floor_balance import small_floor, small_floor_solution
from report_pages import bicycle_solution
from small_lines import small_line, today

from taktline import Solution


def test_a_bound_that_the_balance_beats_is_not_believed(words):
    solution = bicycle_solution()
    solution.lower_bound = 9
    assert "Lower bound 6 worked out from the line" in words(solution)


def test_the_shortest_cycle_is_drawn_at_the_solutions_cycle(words):
    solution = bicycle_solution()
    solution.cycle_time = solution.cycle_time_bound = 54
    assert "No shorter cycle is possible with 7 workers. Shortest cycle 54 s" in words(solution)


def test_the_revision_changes_with_the_balance_and_not_with_its_order(words):
    def revision(solution):
        return re.search(r"Revision (\w{6}) Date \d{4}-\d\d-\d\d", words(solution))[1]

    turned = bicycle_solution()
    turned.balance.assignments.reverse()
    changed = [bicycle_solution(OP120=place) for place in ("S4 1 1 46", "S4 2 0 45")]
    assert revision(turned) == revision(bicycle_solution())
    assert len({revision(each) for each in (turned, *changed)}) == 3


def test_missing_start_times_are_found_and_said_to_be(words):
    solution = Solution()
    for each in bicycle_solution().balance.assignments:
        solution.balance.assignments.add(task=each.task, station=each.station)
    page = words(solution)
    assert "Bicycle Valid" in page
    assert "Start times were left out" in page


@pytest.mark.parametrize(
    ("fields", "expected"),
    [
        (
            {
                "status": "SOLVE_STATUS_INFEASIBLE",
                "conflict": {"capacity": {"places": 7, "sufficient_cycle_time": 64}},
            },
            "A cycle that works 64 s",
        ),
        ({"status": "SOLVE_STATUS_INFEASIBLE", "conflict": {}}, "No rule is to blame"),
        ({"status": "SOLVE_STATUS_INFEASIBLE", "cycle_time": 40}, "Out of date"),
        ({"status": "SOLVE_STATUS_UNKNOWN", "overfull_stations": ["S3"]}, "would not fit at S3"),
    ],
)
def test_without_a_balance_it_says_why(words, fields, expected):
    assert expected in words(Solution(**fields))


def test_any_slip_of_the_hand_is_drawn(words):
    slips = {
        "task": ["", "gone", "OP10"],
        "station": ["", "nowhere", "S4"],
        "worker": [-1, 9, 2**31 - 1],
        "start": [-5, 1e300, float("nan"), float("inf")],
    }
    draw = random.Random(1)
    for _ in range(30):
        solution = bicycle_solution()
        solution.rebalancing.before.CopyFrom(solution.balance)
        for balance in (solution.balance, solution.rebalancing.before):
            for field in draw.sample(list(slips), 2):
                setattr(draw.choice(balance.assignments[1:]), field, draw.choice(slips[field]))
        assert "Bicycle Invalid" in words(solution)


@pytest.mark.parametrize(
    "expected",
    [
        "Valid",
        "Workers 4 at 2 stations, 1 with copies",
        "Efficiency 60.0% 24 s of work Walking and setups 12.5% 5 s per cycle Idle time 11 s",
        "highest load 9",
        "The highest is 7, for worker 1 (left) at 2",
        "2 copies , each with 20 s for a workpiece and 1 worker",
        "Worker 1 (left) work 16 s · walking and setups 2 s (10%) · idle 2 s · strain 12 in 2",
        "14 15 1 Walk to the side of the line 15 17 2 short 17 18 1 Walk back to zone L",
        "1 2 1 Wait 2 4 2 a 4 6 2 Walk to zone L and set up for lift 6 7 1 Wait to start with hold",
        "Together with hold, worker 3 (right) 10 11 1 Walk back to the side of the line",
    ],
)
def test_walks_copies_places_and_joint_tasks_are_in_the_figures_and_sheets(words, expected):
    assert expected in words(small_floor_solution(), small_floor())


def test_options_overrun_by_the_stations_time_with_the_walks(words):
    """With its option, station 1 takes 14 + 2 of walking + 4, or + 5, of its 20."""
    for duration, share, late in ((4, 0.5, 0), (5, 0.4, 2)):
        line = small_floor()
        line.tasks[1].duration, line.tasks[1].proportion = duration, share
        assert f"{late} of 4 workers would drift" in words(small_floor_solution(), line)


def test_a_rebalancing_counts_the_copies_before_and_after(words):
    solution = small_floor_solution()
    solution.rebalancing.before.CopyFrom(small_floor_solution(short=("1", 2, 0, 2)).balance)
    assert "Workers 6 → 4 -2 Walking and setups 12.5% 5.0% before" in words(solution, small_floor())


def test_any_slip_of_the_hand_is_drawn_with_walks_and_copies(words):
    slips = {
        "task": ["", "gone", "long"],
        "station": ["", "nowhere"],
        "worker": [-1, 9],
        "start": [-5, 500, float("nan")],
    }
    for field, values in slips.items():
        for value, row in product(values, range(1, 5)):
            solution = small_floor_solution()
            setattr(solution.balance.assignments[row], field, value)
            solution.rebalancing.before.CopyFrom(solution.balance)
            assert "Line balance Invalid" in words(solution, small_floor())


def test_every_work_sheet_names_the_tasks_that_are_on_none(words):
    solution = bicycle_solution()
    del solution.balance.assignments[-1]
    assert words(solution).count("Unassigned, and so on no work sheet: OP120") == 3
    assert "Unassigned" not in words(bicycle_solution())


@pytest.mark.parametrize(
    ("fields", "row"),
    [
        ({"duration": 16, "proportion": 0.25}, "0 4 16 a Optional: 16 on 25% of workpieces"),
        ({"duration": 16, "when": "roof"}, "0 4 16 a Optional · Only when roof: 16 on 25%"),
        ({"model_durations": {"City": 2, "Van": 10}}, "0 4 2\N{EN DASH}10 a City 2, Van 10"),
    ],
)
def test_a_work_sheet_has_a_tasks_own_time_and_not_its_average(words, fields, row):
    orders = [{"id": "V", "model": "Van", "options": ["roof"]}]
    orders += [{"id": "C", "model": "City", "quantity": 3}]
    line = small_line({"a": fields}, models=[{"id": "City"}, {"id": "Van"}], orders=orders)
    page = words(Solution(balance=today(a=(1, 1))), line)
    assert row in page
    assert "Start, end and work are those of an average workpiece" in page


def test_each_station_has_its_use_against_its_limit(words):
    tasks = {name: {"duration": 1, "uses": {"rack": 1.5, "power": 2}} for name in "abc"}
    stations = [{"id": "S1"}, {"id": "S2", "limits": {"rack": 2, "power": 5}}]
    line = small_line(tasks, stations=stations, station_limits={"rack": 4})
    page = words(Solution(balance=today(a="S1", b="S1", c="S2")), line)
    assert "1 place · power 4 · rack 3 of 4" in page
    assert "1 place · power 2 of 5 · rack 1.5 of 2" in page
    assert "Use of rack up to 3" in page
