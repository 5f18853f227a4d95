"""Moves that bring partners together, and reversals that run only their ends anew."""

from random import Random

import numpy as np
import pytest

from taktline.heuristics.sequencing import annealing
from taktline.heuristics.sequencing.exact_costs import costs_of
from taktline.heuristics.sequencing.partners import with_partners
from taktline.heuristics.sequencing.stretches import lanes_of, new_stretches
from taktline.model.budget import Budget
from taktline.model.sequences.problem import Overruns, SequenceProblem, SpacingRules
from taktline.solver.sequencing import search
from taktline.solver.sequencing.incumbent import BestSequence


def problem_of(times, counts, copies, marked=None):
    """Drifts of 20, and no two marked kinds within three places."""
    marks = np.array([marked if marked is not None else np.zeros(len(counts))], np.int8)
    rules = SpacingRules(*(np.array([each]) for each in (1, 3, 1)), marks, marks[:, :0].copy())
    return SequenceProblem(counts, rules, Overruns(times, np.full(len(copies), 20), copies, 0))


def random_problem(seed, kinds):
    random = np.random.default_rng(seed)
    copies = np.sort([1, *random.integers(1, 2 + seed % 3, 20)])
    times, counts = random.integers(-20, 21, (kinds, 21)), random.integers(1, 3, kinds)
    problem = problem_of(times, counts, copies, random.random(kinds) < 0.15)
    return problem, random.permutation(np.repeat(np.arange(kinds), counts))


@pytest.mark.parametrize("seed", range(12))
def test_annealing_keeps_the_lateness_that_a_fresh_run_finds(seed):
    problem, start = random_problem(seed, 60)
    lanes = lanes_of(problem.overruns)
    if seed % 2:
        lanes = with_partners(lanes, problem.spacing, lanes.drifts // 2)
    kept, positions = new_stretches(problem, lanes, start, [range(len(start))], seed)
    annealing._anneal(kept, 15.0, 2e5, 0)
    found = kept.kinds[kept.free[:, 0]]
    assert sorted(found) == sorted(start) and (found != start).mean() > 0.5
    assert kept.late.tolist() != sorted(kept.late)

    fresh, _ = new_stretches(problem, lanes, found, [range(len(positions))], seed)
    annealing._anneal(fresh, 15.0, 0.0, 0)
    for own, theirs in ((kept.late, fresh.late), (kept.back, fresh.back)):
        assert np.array_equal(kept.lateness[own], fresh.lateness[theirs])
        assert kept.overloads[own].sum() == costs_of(problem, found).overload
    if seed % 2:
        assert kept.kinds[kept.slots].tolist() == list(range(60))


def test_partners_load_different_workers_and_break_no_spacing_rule():
    group = np.arange(60) % 3
    times = np.array([[20, -20], [-20, 20], [-20, 20]])[group]
    problem = problem_of(times, np.ones(60, int), np.ones(2, int), group < 2)
    partners = with_partners(lanes_of(problem.overruns), problem.spacing, np.zeros(16, np.int16))
    assert set(group[partners.partners[group == 0]].ravel()) == {2}
    assert set(group[partners.partners[group == 2]].ravel()) == {0}


@pytest.mark.parametrize("threads", [1, 2])
def test_a_book_of_many_kinds_is_annealed_with_partners(threads, monkeypatch):
    problem, start = random_problem(threads, 150)
    calls = []
    monkeypatch.setattr(
        search, "with_partners", lambda *all: calls.append(1) or with_partners(*all)
    )
    best = BestSequence(problem, start)
    search.search_sequence(best, threads, Random(0), Budget().at_most(0.1))
    assert calls
    assert sorted(best.found.kinds) == sorted(start)
    assert best.found.costs.faults == 0
    assert best.found.costs.overload < 0.9 * costs_of(problem, start).overload
