"""The beam search against dynamic programming, on lines too long for the plain enumeration."""

from functools import cache
from random import Random

import pytest
import small_lines

from taktline import Line, Solution, check
from taktline.heuristics.beam.search import Beam, beam_search
from taktline.heuristics.beam.simple_line import simple_line
from taktline.model.budget import Budget
from taktline.model.compile import compile_line
from taktline.model.valid_line import ValidLine
from taktline.solver.engines.beam import ALL_ENDS

WIDE = Beam(width=3000, effort_limit=10**7, size_bias=3, urgency_bias=3)
THRIFTY, FOR_PROOF = Beam(1, 10**7, 0, 1, thrift=0.03), Beam(1, 10**7, 0, 0, for_proof=True)


def banded_line(seed):
    """A task follows only near ones, so few sets can be done first, however many tasks there are.

    The tasks and the cycle lie on either side of 64, and the longest cycle has no table of sums.
    """
    random = Random(seed)
    count, cycle = random.choice((12, 30, 63, 64, 65, 130)), random.choice((9, 63, 64, 300, 999983))
    longest = cycle // random.choice((1, 2, 3))
    line = Line(name=f"banded-{seed}", cycle_time=cycle)
    for task in range(count):
        near = [each for each in range(max(0, task - 3), task) if random.random() < 0.3]
        far = range(max(0, task - 8), max(0, task - 4))
        duration = random.randint(1, longest) * (random.random() > 0.05)
        line.tasks.add(id=str(task), duration=duration, predecessors=map(str, [*far, *near]))
    return line


@cache
def fewest_stations(seed):
    """Held and Karp: for each set of tasks done, the least stations, and load of the last."""
    line = banded_line(seed)
    tasks = [
        (sum(1 << int(each) for each in task.predecessors), task.duration) for task in line.tasks
    ]
    best = {0: (1, 0)}
    for _ in tasks:
        grown = {}
        for done, (stations, load) in best.items():
            for task, (needs, time) in enumerate(tasks):
                if not done >> task & 1 and needs & done == needs:
                    fits = load + time <= line.cycle_time
                    new = (stations, load + time) if fits else (stations + 1, time)
                    grown[done | 1 << task] = min(new, grown.get(done | 1 << task, new))
        best = grown
    return best.popitem()[1][0]


@pytest.mark.parametrize("ends", ALL_ENDS)
def test_it_finds_the_optimum_and_proves_it(ends):
    for seed in range(60):
        line, fewest = banded_line(seed), fewest_stations(seed)
        problem, names = compile_line(ValidLine(line))
        lines = [simple_line(problem, backward) for backward in ends]
        assert beam_search(lines, fewest - 1, WIDE, Budget()) == (None, True, True), line.name
        for stations in (fewest, fewest + 3):
            plan = beam_search(lines, stations, WIDE, Budget()).plan
            verdict = check(line, Solution(balance=names.balance(plan)))
            assert verdict.valid, line.name
            assert fewest <= verdict.workers == plan.station.max() + 1 <= stations, line.name


def test_thrift_keeps_the_short_tasks_for_the_station_that_needs_them():
    """They would fill the first station a little better than "b" does."""
    tasks = {
        "a": 92,
        "b": 7,
        "x": 4,
        "y": 4,
        "c": small_lines.task(96, "a"),
        "d": small_lines.task(96, "c"),
    }
    problem, _ = compile_line(ValidLine(small_lines.small_line(tasks, cycle_time=100)))
    beams = (Beam(1, 10**5, 0, 0, thrift=thrift) for thrift in (0, 0.03))
    found = [beam_search([simple_line(problem)], 4, beam, Budget()).plan for beam in beams]
    assert [plan.workers for plan in found] == [4, 3]


@pytest.mark.parametrize("ends", ALL_ENDS)
@pytest.mark.parametrize("beam", [Beam(1, 10**7, 30, 0), Beam(300, 9, 0, 30), THRIFTY, FOR_PROOF])
def test_a_narrow_or_hasty_search_that_misses_the_optimum_claims_no_proof(beam, ends):
    misses = 0
    for seed in range(60):
        problem, _ = compile_line(ValidLine(banded_line(seed)))
        lines = [simple_line(problem, backward) for backward in ends]
        plan, exhaustive, _ = beam_search(lines, fewest_stations(seed), beam, Budget())
        assert plan or not exhaustive, seed
        misses += not plan
    assert misses
