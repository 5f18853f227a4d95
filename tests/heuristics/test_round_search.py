"""The beam search over rounds: its plans are valid, and a wide one finds the fewest workers."""

from itertools import pairwise, permutations
from random import Random

import pytest
from enumeration import fewest_workers
from floor_lines import line_with_setups
from single_steps import check, compile_line

from taktline import Line, solve
from taktline.heuristics.beam.round_search import RoundBeam, round_search
from taktline.heuristics.beam.rounds import has_lone_rounds, round_line
from taktline.model.bounds.workers import lower_bound
from taktline.model.budget import Budget
from taktline.model.problem.reshaping import mirrored, mirrored_plan
from taktline.v1.solution_pb2 import Solution

WIDE = RoundBeam(width=2000, size_bias=0.1, urgency_bias=0.1, transition_share=1.0)


def searched(line, stations, beam, backward):
    problem, names = compile_line(line)
    assert has_lone_rounds(problem)
    problem = mirrored(problem) if backward else problem
    plan, exhaustive, _ = round_search(round_line(problem), stations, beam, Budget())
    if plan is None:
        return "proven" if exhaustive else None
    plan = mirrored_plan(problem, plan) if backward else plan
    result = check(line, Solution(balance=names.balance(plan)))
    assert result.valid
    return result.workers


@pytest.mark.parametrize("backward", [False, True])
def test_a_wide_beam_finds_the_fewest_workers_and_proves_them(backward):
    for seed in range(40):
        line, beam = line_with_setups(seed, count=5), WIDE._replace(for_proof=seed % 2)
        for task in line.tasks[1:]:
            task.duration = max(1, task.duration)
        fewest = fewest_workers(line)
        assert searched(line, fewest, beam, backward) == fewest, seed
        assert searched(line, fewest - 1, beam, backward) == "proven", seed
        assert searched(line, fewest, beam._replace(width=1), backward) != "proven", seed


def test_nothing_is_proven_where_a_task_of_no_time_may_come_before_its_predecessor():
    line = Line(cycle_time=10, max_workers_per_station=1)
    for name, duration, before in (("a", 5, ""), ("p", 0, "a"), ("s", 0, "p"), ("b", 5, "s")):
        line.tasks.add(id=name, duration=duration, predecessors=list(before))
    line.setups.add(origin="a", destination="p", time=3)
    assert fewest_workers(line) == solve(line, threads=1, work_limit=1, then=[]).workers == 1
    assert searched(line, 1, WIDE, backward=False) is None


@pytest.mark.parametrize("setup", [5, 11, 12, 1000])
def test_a_short_cut_is_kept_for_the_round_that_needs_it(setup):
    """Either worker has room for "via", and only with it can "a" and "b" share one."""
    line = Line(cycle_time=10, max_workers_per_station=1)
    line.tasks.add(id="first", duration=9)
    line.tasks.add(id="via", duration=1)
    line.tasks.add(id="a", duration=4, predecessors=["first"])
    line.tasks.add(id="b", duration=4, predecessors=["a"])
    line.setups.add(origin="a", destination="b", time=setup, return_time=0)
    assert searched(line, 2, WIDE, backward=False) == 2


def test_the_bound_counts_no_way_that_precedence_rules_out():
    """Tables of setups leave such ways out, and so they seem to take no time."""
    line, names = Line(cycle_time=10, max_workers_per_station=1), "abcdef"
    for number, name in enumerate(names):
        line.tasks.add(id=name, duration=3, predecessors=list(names[number - 1 : number]))
        for earlier in names[: number + 1]:
            line.setups.add(origin=name, destination=earlier, time=0, return_time=3)
    for origin, destination in pairwise(names):
        line.setups.add(origin=origin, destination=destination, time=3, return_time=0)
    assert lower_bound(compile_line(line)[0]) == fewest_workers(line) == 6


@pytest.mark.parametrize("count", [63, 64, 65, 130])
def test_a_narrow_beam_gives_valid_plans_across_the_words_of_a_state(count):
    line = line_with_setups(count, count, density=0.03)
    assert searched(line, count // 2, WIDE._replace(width=8), backward=False) <= count // 2


def test_the_search_finds_the_one_order_without_setups():
    order = Random(0).sample(range(40), 40)
    line = Line(cycle_time=10, max_workers_per_station=1)
    for k in range(40):
        line.tasks.add(id=str(k), duration=2)
    free = {(order[k], order[k + 1 if k % 5 < 4 else k - 4]) for k in range(40)}
    for origin, destination in set(permutations(range(40), 2)) - free:
        line.setups.add(origin=str(origin), destination=str(destination), time=1)
    assert solve(line, engine="heuristic", work_limit=0.3, threads=1, then=[]).workers == 8
