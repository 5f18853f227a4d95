"""What the report says on a line with orders, read from its markup."""

from itertools import product

import pytest
from report_orders import ORDERS, small_book, small_book_solution

import taktline
from taktline import Line, Solution

COSTS = {"spacing_faults": 3, "overload": 14}


@pytest.mark.parametrize(
    "expected",
    [
        "the solution's sequence of 4 workpieces. A better one may exist.",
        "Overload 0.35 workers' worth (14 s)",
        "Spacing faults 3 in 1 of 1 rule",
        # Of A's 4 on "both", 2 come from starting late. C's 8 are all its own.
        "86% of it is from workpieces that are too long",
        '"tow bar" 25% 57% C , worker 1 sunroof 50% 43% A , worker 1',
        "2 both 12 s 10 s 2 sunroof, tow bar 1 roof 2 s 2 s 1 sunroof",
        # "both" overloads A in cycle 2, and C in cycle 4.
        "Most at once 1 first in cycle 1",
        "sunroof at most 1 in 2, weight 3 · 2 workpieces, 100% of that rate 3 faults at 2 · 3 as",
        "Only when not sunroof: 6 s on 50% of workpieces",
        "A 1 10 +4 14 C 1 10 +9 19",
    ],
)
def test_the_figures_are_those_worked_out_by_hand(words, expected):
    assert expected in words(small_book_solution(), small_book())


def test_helpers_meet_where_a_later_workpiece_is_as_many_stations_behind(words):
    """The first is at C in cycle 3, past the empty station, when the third is at A."""
    page = words(small_book_solution(["both", "base", "roof", "base"]), small_book())
    assert "Most at once 2 first in cycle 3" in page
    assert "Most at once, pooled 1" in page
    assert "Overload 0.30 workers' worth (12 s) Overload as listed 0.35" in page


@pytest.mark.parametrize(
    ("orders", "expected"),
    [
        # Station 1 keeps a workpiece for two cycles, so the first is at station 2 in cycle 3.
        ("x-y-", "Most at once 2 first in cycle 3"),
        ("xy--", "Most at once 3 first in cycle 3"),
    ],
)
def test_copies_keep_a_workpiece_longer_and_spread_its_overload(words, orders, expected):
    """`y` leaves 24 at station 1: 14 in its second cycle there, with two helpers, and 10 before.
    With `x-y-`, those fall in cycles 4 and 3."""
    line = Line(
        cycle_time=10,
        max_copies=2,
        tasks=[
            {"id": "long", "duration": 12},
            {"id": "y", "duration": 32, "when": "y"},
            {"id": "x", "duration": 11, "when": "x"},
        ],
        orders=[{"id": "-", "quantity": 2}, *({"id": each, "options": [each]} for each in "xy")],
    )
    solution = Solution(sequence={"orders": list(orders)})
    for task, station in (("long", "1"), ("y", "1"), ("x", "2")):
        solution.balance.assignments.add(task=task, station=station)
    assert expected in words(solution, line)


def test_an_option_is_not_blamed_for_time_that_its_absence_takes_too(words):
    line = small_book()
    line.tasks[0].duration = line.tasks[1].duration = 6
    line.tasks[2].duration, line.tasks[3].duration = 0, 16
    solution = Solution()
    for task in line.tasks:
        solution.balance.assignments.add(task=task.id, station="A")
    assert 'Most at "tow bar" 25% 100% A , worker 1 A worker' in words(solution, line)


def test_models_come_from_the_orders(words):
    line = Line(
        cycle_time=10,
        tasks=[{"id": "fit", "model_durations": {"City": 8, "Van": 16}}],
        orders=[{"id": "c", "model": "City", "quantity": 3}, {"id": "v", "model": "Van"}],
    )
    page = words(Solution(balance={"assignments": [{"task": "fit", "station": "1"}]}), line)
    assert "has no sequence, so this page shows the 4 workpieces as the orders are listed" in page
    assert "Van 25% 100%" in page
    assert "City Van Longest order 1 1 10 8 +6 16 +6 16" in page
    assert "City 8, Van 16" in page


@pytest.mark.parametrize(
    ("claims", "expected"),
    [
        ({**COSTS, "spacing_faults_bound": 3, "overload_bound": 14}, "Sequence proven best"),
        ({**COSTS, "spacing_faults_bound": 0, "overload_bound": 12}, "Overload bound 0.30"),
        ({**COSTS, "spacing_faults_bound": 3, "overload_bound": 15}, "not proven best"),
        ({**COSTS, "proven": True}, "not proven best"),
        ({"spacing_faults_bound": 3, "overload_bound": 14, "proven": True}, "not proven best"),
        ({"overload": 1, "overload_bound": 1, "proven": True}, "Invalid Sequence not proven"),
    ],
)
def test_a_proof_counts_only_while_it_can_be_true(words, claims, expected):
    assert expected in words(small_book_solution(**claims), small_book())


def test_a_search_for_the_sequence_says_nothing_of_the_workers(words):
    page = words(taktline.sequence(small_book(), small_book_solution(), threads=1), small_book())
    assert "Valid Sequence proven best" in page
    assert "Lower bound 2 worked out from the line" in page


def test_extra_workers_are_no_gap(words):
    solution = small_book_solution()
    solution.MergeFrom(Solution(status="SOLVE_STATUS_FEASIBLE", cycle_time=10, workers=2))
    solution.lower_bound = solution.extra_workers = 1
    page = words(solution, small_book())
    assert "Line balance Valid" in page
    assert "The fewest workers are 1. This balance has 1 more, for its second aims." in page
    assert "Workers 2 1 + 1 extra" in page
    assert "Gap 0.0% at the bound, without the 1 extra" in page


@pytest.mark.parametrize("has_tasks", [True, False])
def test_a_sequence_without_a_balance_is_held_against_the_spacing(words, has_tasks):
    line = small_book(launched=[{"id": "before", "options": ["sunroof"]}])
    if not has_tasks:
        line = Line(orders=line.orders, spacing=line.spacing, launched=line.launched)
    page = words(Solution(sequence={"orders": ORDERS}), line)
    assert "only the spacing counts. Spacing faults 6 in 1 of 1 rule Faults as listed 3" in page
    assert "6 faults at 1, 2 · 3 as listed" in page
    assert "Launch order roof both base base" in page
    assert "Invalid The sequence does not" in words(Solution(sequence={"orders": ["gone"]}), line)


def test_a_sequence_of_other_orders_gives_way_to_the_book(words):
    page = words(small_book_solution(["roof", "bass"]), small_book())
    assert "Invalid Orders as listed" in page
    assert "The sequence does not launch the line's orders. The balance keeps every rule." in page
    assert 'launches "bass", which is not an order of the line. Did you mean "base"?' in page
    assert "Overload 0.35" in page
    assert "Bicycle Invalid" in words(Solution(sequence={"orders": ORDERS}))


def test_a_name_that_no_order_has_gets_a_note(words):
    line = small_book()
    line.spacing[0].when = "sunrof"
    assert 'asks for "sunrof", which no order has' in words(small_book_solution(), line)


def test_any_slip_of_the_hand_is_drawn_with_orders(words):
    slips = {"task": ["gone", "trim"], "station": ["nowhere", "C"], "start": [-5, float("nan")]}
    for field, values in slips.items():
        for value, is_added in product(values, (False, True)):
            solution = small_book_solution()
            assignments = solution.balance.assignments
            if is_added:
                assignments.add(task="plain", station="B", worker=7, start=0, end=3)
            setattr(assignments[-1 if is_added else 0], field, value)
            page = words(solution, small_book())
            assert "Line balance Invalid" in page
            assert "take its balance as it stands" in page or "Overload is known only" in page
