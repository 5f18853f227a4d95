"""`sequence`: the best launch order of small books, and true claims on larger ones."""

from random import Random
from threading import Event

import pytest
from order_books import Launches
from random_books import random_book, require_best_sequence

from taktline import Balance, InputError, Line, Solution, SolveStatus, StopReason, check, sequence
from taktline.model.budget import Budget
from taktline.model.sequences.problem import kinds_of, sequence_problem
from taktline.model.sequences.rounds import rounds_of
from taktline.model.validation import validate
from taktline.solver.sequencing import tuning
from taktline.solver.sequencing.incumbent import BestSequence
from taktline.solver.sequencing.search import reduce_faults, reduce_overload


def roof_line(roofs=30, plain=60, **fields):
    """A roof puts the worker 20 behind, and a plain car makes up for 10."""
    return Line(
        **{"cycle_time": 60, "drift": 20} | fields,
        tasks=[{"id": "trim", "duration": 50}, {"id": "roof", "duration": 30, "when": "roof"}],
        orders=[
            {"id": "R", "options": ["roof"], "quantity": roofs},
            {"id": "P", "quantity": plain},
        ],
    )


ONE_WORKER = Balance(assignments=[{"task": task, "station": "1"} for task in ("trim", "roof")])


@pytest.mark.parametrize("seed", range(40))
def test_a_tiny_book_gets_the_optimum_of_enumeration(seed):
    require_best_sequence(seed)


@pytest.mark.parametrize("seed", range(100, 125))
def test_annealing_alone_finds_the_optimum_of_a_tiny_book(seed):
    line, balance = random_book(seed, most_cars=6)
    valid, balance = validate(line), balance or Balance()
    problem = sequence_problem(valid, rounds_of(valid, balance))
    best = BestSequence(problem, kinds_of(valid.book, valid.book.listed))
    for step in (reduce_faults, reduce_overload):
        step(best, 1, Random(seed), Budget().at_most(0.003))
    assert best.found.costs == Launches(line, balance).best()


@pytest.mark.parametrize("threads", [1, 2])
def test_roofs_are_spread_until_no_helper_is_needed(threads):
    found = sequence(roof_line(), ONE_WORKER, threads=threads)
    assert (found.sequence.listed_overload, found.sequence.overload) == (29 * 20, 0)
    assert found.status == SolveStatus.SOLVE_STATUS_OPTIMAL
    assert found.stop_reason == StopReason.STOP_REASON_PROOF
    assert (found.workers, found.lower_bound) == (1, 0)


@pytest.mark.parametrize("threads", [1, 2])
def test_a_book_longer_than_a_stretch_keeps_its_spacing_across_the_cuts(threads, monkeypatch):
    monkeypatch.setattr(tuning, "LONGEST_STRETCH", 20)
    line = roof_line(50, 150, spacing=[{"when": "roof", "at_most": 1, "out_of": 3}])
    found = sequence(line, ONE_WORKER, threads=threads)
    assert Launches(line, ONE_WORKER).costs(found.sequence.orders) == (0, 0)
    assert found.sequence.proven


def test_spacing_ranks_before_overload():
    spacing = [{"when": "roof", "at_most": 0, "out_of": 5}]
    line = roof_line(2, 4, spacing=spacing, launched=[{"id": "before"}] * 4)
    found = sequence(line, ONE_WORKER).sequence
    assert (found.orders, found.spacing_faults, found.overload) == (list("PPPPRR"), 3, 20)


def test_spacing_alone_needs_no_tasks_and_no_cycle():
    line = Line(orders=roof_line().orders, spacing=[{"when": "roof", "at_most": 1, "out_of": 3}])
    found = sequence(line)
    assert (found.sequence.spacing_faults, found.sequence.proven) == (0, True)
    assert not found.sequence.HasField("overload") and not found.HasField("balance")
    assert check(line, found).sequence.listed_spacing_faults == 28 * 2 + 1


def test_too_many_roofs_raise_the_bound_on_faults():
    line = roof_line(60, 40, spacing=[{"when": "roof", "at_most": 1, "out_of": 2, "weight": 3}])
    found = sequence(line, work_limit=0.05, threads=1).sequence
    assert found.spacing_faults == found.spacing_faults_bound == 3 * 19


def test_a_work_limit_gives_the_same_sequence_every_time():
    line, balance = random_book(3, most_cars=60)
    one, other = (sequence(line, balance, work_limit=0.02, threads=1) for _ in range(2))
    assert one.sequence == other.sequence


def test_a_cancelled_search_keeps_the_sequence_that_it_was_given():
    given, cancel = Solution(balance=ONE_WORKER, sequence={"orders": list("RPP") * 30}), Event()
    cancel.set()
    assert sequence(roof_line(), given, cancel=cancel).sequence.orders == given.sequence.orders


@pytest.mark.parametrize(
    ("line", "given", "words"),
    [
        (Line(cycle_time=5, tasks=[{"id": "a", "duration": 1}]), None, "no orders"),
        (roof_line(cycle_time=55), ONE_WORKER, "not valid on this line"),
        (roof_line(), Solution(), "it has no balance"),
        (roof_line(), "balance.json", "must be a Solution or a Balance, not str"),
    ],
)
def test_a_request_that_cannot_be_sequenced_is_refused(line, given, words):
    with pytest.raises(InputError, match=words):
        sequence(line, given)


@pytest.mark.parametrize(
    ("claimed", "words"),
    [
        ({"orders": list("RPP")}, 'launches order "R" 1 time, but its quantity is 2'),
        ({"orders": list("RRPPx")}, '"x", which is not an order'),
        ({"orders": list("RRPP"), "overload": 0}, "gives its overload as 0, but has 20"),
        ({"orders": list("RRPP"), "spacing_faults": 1}, "spacing faults as 1, but has 0"),
    ],
)
def test_check_finds_a_wrong_sequence_or_a_false_cost(claimed, words):
    result = check(
        roof_line(2, 2, cycle_time=65, drift=10), Solution(balance=ONE_WORKER, sequence=claimed)
    )
    assert not result.valid
    assert words in result.violations[0].message
