"""The linear program of bin packing, held against enumeration."""

from itertools import combinations, pairwise, permutations
from random import Random

import numpy as np
import pytest
from enumeration import fewest_workers
from floor_lines import floor_line, line_with_setups
from random_lines import compiled, random_line, simple_line
from single_steps import compile_line
from small_lines import small_line, task

from taktline.heuristics.beam import simple_line as simple
from taktline.heuristics.beam.search import Beam, beam_search
from taktline.heuristics.construction.first_plan import first_plan
from taktline.heuristics.pricing import tuning
from taktline.heuristics.pricing.packing_line import packing_line
from taktline.heuristics.pricing.search import dearest_loads
from taktline.model.bounds.workers import lower_bound
from taktline.model.budget import Budget
from taktline.model.graph import ancestors
from taktline.model.problem.rounds import possible_ways
from taktline.solver.engines.packing_bound import HANDLES, PackingBound
from taktline.solver.search.incumbent import Incumbent
from taktline.solver.search.shared_plan import SharedPlan
from taktline.v1.solution_pb2 import ENGINE_CONSTRUCTION


def bound_and_measure(problem):
    incumbent, budget = Incumbent(0, problem.most_workers), Budget()
    shared = SharedPlan(problem, first_plan(problem, budget), ENGINE_CONSTRUCTION, incumbent)
    engine = PackingBound(problem, shared, incumbent)
    while engine.share():
        engine.turn(Random(0), budget)
    return incumbent.bound, shared.measure


def loads_of(problem):
    before = ancestors(problem.predecessors.rows()) | np.eye(problem.blocks, dtype=bool)
    for size in range(1, problem.blocks + 1):
        for load in map(list, combinations(range(problem.blocks), size)):
            between = before[load].any(axis=0) & before[:, load].any(axis=1)
            if problem.duration[between].sum() <= problem.cycle:
                yield load


@pytest.mark.parametrize("cells", [tuning.MOST_TABLE_CELLS, 20])
def test_the_ceiling_is_the_price_of_the_dearest_load(monkeypatch, cells):
    monkeypatch.setattr(tuning, "MOST_TABLE_CELLS", cells)
    for seed in range(80):
        problem, _ = compile_line(simple_line(seed, most_tasks=8))
        prices = np.random.default_rng(seed).integers(0, 9, problem.blocks)
        loads = list(loads_of(problem))
        found = dearest_loads(packing_line(problem), prices, 0, Budget())
        assert found.ceiling == max(prices[load].sum() for load in loads), seed
        assert all(sorted(load) in loads for load in found.loads), seed
        larger = [prices[load].sum() for load in loads if len(load) > 2]
        found = dearest_loads(packing_line(problem), prices, 0, Budget(), fewest=3)
        assert found.ceiling == max(larger, default=0), seed


def test_with_setups_a_load_is_whole_and_has_a_round_whatever_the_sign_of_its_prices():
    def has_round(load):
        lengths = (
            sum(ways[0][pair] for pair in pairwise(order)) + ways[1, order[-1], order[0]]
            for order in permutations(load)
        )
        is_whole = (before[load].any(axis=0) & before[:, load].any(axis=1)).sum() == len(load)
        return is_whole and min(lengths) + problem.duration[load].sum() <= problem.cycle

    for seed in range(40):
        problem, _ = compile_line(line_with_setups(seed, count=6))
        before = ancestors(problem.predecessors.rows()) | np.eye(problem.blocks, dtype=bool)
        ways, prices = possible_ways(problem), np.random.default_rng(seed).integers(-3, 9, 6)
        dearest = max(prices[load].sum() for load in loads_of(problem) if has_round(load))
        assert dearest_loads(packing_line(problem), prices, 0, Budget()).ceiling == dearest, seed


def test_tasks_that_fit_in_pairs_only_without_their_setups_need_a_worker_each():
    line = small_line(dict.fromkeys("abcdefg", 4) | {"z": 9}, cycle_time=10)
    for origin, destination in permutations("abcdefg", 2):
        line.setups.add(origin=origin, destination=destination, time=2)
    problem, _ = compile_line(line)
    assert (lower_bound(problem), bound_and_measure(problem)[0]) == (5, 8)


def test_a_search_that_runs_out_of_effort_still_gives_a_true_ceiling():
    """All times are even and the cycle is odd, but the table rounds them, and hopes to fill it."""
    durations = (2 * np.random.default_rng(0).integers(20_000, 60_000, 120)).tolist()
    line = small_line(
        {f"T{k}": time for k, time in enumerate([*durations, 999_998])}, cycle_time=1e6
    )
    problem, _ = compile_line(line)
    found = dearest_loads(packing_line(problem), problem.duration, 0, Budget())
    dearest = max(problem.duration[load].sum() for load in found.loads)
    assert dearest <= problem.cycle < found.ceiling


def test_the_bound_is_never_above_the_optimum():
    lines = [*map(random_line, range(150)), *map(floor_line, range(100))]
    lines += [line_with_setups(seed, count=5) for seed in range(30)]
    tried = 0
    for line, problem, _ in compiled(lines):
        if problem.features <= HANDLES and (fewest := fewest_workers(line)):
            assert bound_and_measure(problem)[0] <= fewest, line.name
            tried += 1
    assert tried > 100


def test_a_beam_that_prunes_by_the_prices_still_finds_the_optimum():
    wide, measured = Beam(width=500, effort_limit=10**6, size_bias=3, urgency_bias=3), 0
    for line in (simple_line(seed, most_tasks=7) for seed in range(100)):
        problem, fewest = compile_line(line)[0], fewest_workers(line)
        bound, measure = bound_and_measure(problem)
        assert bound <= fewest, line.name
        if measure:
            laid_out = simple.with_measure(simple.simple_line(problem), measure)
            assert beam_search([laid_out], fewest, wide, Budget()).plan, line.name
            measured += 1
    assert measured > 50


def test_it_counts_the_idle_time_that_precedence_forces_on_short_blocks():
    """Each short block could share a worker with another, but for a long one between them."""
    tasks = {"a": 2, "b": task(9, "a"), "c": task(2, "b"), "d": 9, "e": 9}
    problem, _ = compile_line(line := small_line(tasks))
    assert lower_bound(problem) < bound_and_measure(problem)[0] == fewest_workers(line) == 5
