"""What the report says of each kind of solution, read from its markup."""

import html
import random
import re

import pytest
from report_pages import bicycle_solution

from taktline import Solution, write_report
from taktline.formats.example import example_line


@pytest.fixture
def words(tmp_path):
    def words(solution, line=None):
        write_report(line or example_line(), solution, tmp_path / "page.html")
        main = (tmp_path / "page.html").read_text("utf-8").partition("<main")[2]
        return " ".join(html.unescape(re.sub("<[^>]*>", " ", main.partition("</main>")[0])).split())

    return words


def test_a_bound_that_the_balance_beats_is_not_believed(words):
    solution = bicycle_solution()
    solution.lower_bound = 9
    assert "Lower bound 6 worked out from the line" in words(solution)


def test_the_shortest_cycle_is_drawn_at_the_solutions_cycle(words):
    solution = bicycle_solution()
    solution.cycle_time = solution.cycle_time_bound = 54
    assert "No shorter cycle is possible with 7 workers. Shortest cycle 54 s" in words(solution)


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
