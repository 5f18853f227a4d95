"""Searches for rosters, which give each post a person in each period, and bounds their strain."""

from itertools import takewhile
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from taktline.model.budget import Budget
from taktline.model.problem.matching import cheapest_matching

Roster = NDArray[np.int64]
"""The person by period and post."""
STEEPNESS = 12
"""A person's cost is this power of their strain, so that the highest counts nearly alone."""
STALL_SWEEPS = 25
NOISE = 0.04
MOST_FLAGS = 1500
"""The most choices of a person for a post in a period on which CP-SAT is worth its time."""
MOST_SHARES = 60_000
"""The most pairs of a post and a person for which the linear program is built in a second."""


class RosterProblem(NamedTuple):
    """For each post its strain and its worker, and by post and person who may take it."""

    strains: NDArray[np.float64]
    workers: NDArray[np.int64]
    fits: NDArray[np.bool_]

    @property
    def grain(self) -> float:
        """Every post's strain is a whole multiple of this."""
        copies = int(np.lcm.reduce(np.bincount(self.workers)))
        return (int(np.gcd.reduce(np.rint(self.strains * copies).astype(np.int64))) or 1) / copies

    def loads(self, roster: Roster) -> NDArray[np.float64]:
        """Each person's strain over the periods."""
        strains = np.tile(self.strains, len(roster))
        return np.bincount(roster.ravel(), strains, self.fits.shape[1]).astype(float).round(3)

    def stands(self, roster: Roster) -> Roster:
        """By period and person, the worker that they are, or -1."""
        stands = np.full((len(roster), self.fits.shape[1]), -1)
        np.put_along_axis(stands, roster, self.workers, axis=1)
        return stands

    def rank(self, roster: Roster) -> tuple[float, int]:
        """The highest strain, and the repeats."""
        stands = self.stands(roster)
        repeats = np.count_nonzero((stands[1:] == stands[:-1]) & (stands[1:] >= 0))
        return self.loads(roster).max(), int(repeats)


def improved(problem: RosterProblem, start: Roster, bound: float, budget: Budget) -> Roster:
    """Matches one period after another anew: for the strain, and then for the repeats."""
    random, roster = np.random.default_rng(0), start.copy()
    best, stalled, part = start, 0, budget.sparing(0.2)
    while stalled < STALL_SWEEPS and problem.rank(best)[0] > bound and not part.stopped():
        for period in takewhile(lambda _: not part.stopped(), random.permutation(len(roster))):
            others = problem.loads(np.delete(roster, period, axis=0))
            others *= 1 + random.normal(0, NOISE * (stalled % 5 == 4), len(others))
            after = others + problem.strains[:, None]
            top = max(problem.loads(roster).max(), 1)
            costs = 1e8 * ((after / top) ** STEEPNESS - (others / top) ** STEEPNESS)
            roster[period] = cheapest_matching(np.where(problem.fits, costs, np.inf))
        stalled += 1
        if problem.rank(roster)[0] < problem.rank(best)[0]:
            best, stalled = roster.copy(), 0
    return _with_fewer_repeats(problem, best.copy(), budget)


def _with_fewer_repeats(problem: RosterProblem, roster: Roster, budget: Budget) -> Roster:
    before = None
    while before != (before := problem.rank(roster)) and before[1] and not budget.stopped():
        for period in takewhile(lambda _: not budget.stopped(), range(len(roster))):
            others = problem.loads(np.delete(roster, period, axis=0))
            beside = [each for each in (period - 1, period + 1) if 0 <= each < len(roster)]
            repeats = (problem.stands(roster)[beside][:, None] == problem.workers[:, None]).sum(0)
            allowed = problem.fits & (others + problem.strains[:, None] <= before[0] + 0.01)
            roster[period] = cheapest_matching(np.where(allowed, repeats, np.inf))
    return roster


def strain_bound(problem: RosterProblem, periods: int, budget: Budget) -> float:
    """A strain that somebody has in every roster.

    Of the hardest turns, one more than some number for each person, somebody takes one more. And
    nobody can do better than if the turns could be split at will, which is a linear program.
    """
    from ortools.linear_solver.python import model_builder

    turns = np.sort(np.repeat(problem.strains, periods))[::-1]
    people = np.count_nonzero(problem.fits.any(axis=0))
    counts = range((len(turns) - 1) // people + 1)
    bound = max(turns[k * people - k : k * people + 1].sum() for k in counts)
    bound = max(bound, np.floor(turns.sum() / people / problem.grain) * problem.grain)
    if not bound or np.count_nonzero(problem.fits) > MOST_SHARES:
        return float(bound)
    model, (posts, persons) = model_builder.Model(), np.nonzero(problem.fits)
    highest = model.new_num_var(0, np.inf, None)
    shares = np.array([model.new_num_var(0, 1, None) for _ in posts], object)
    total = model_builder.LinearExpr.sum
    for post in range(len(problem.strains)):
        model.add(total(list(shares[posts == post])) == 1)
    for own in (persons == person for person in np.unique(persons)):
        strains = (problem.strains[posts[own]] / bound).tolist()
        model.add(total(list(shares[own])) <= 1)
        model.add(model_builder.LinearExpr.weighted_sum(list(shares[own]), strains) <= highest)
    model.minimize(highest)
    solver = model_builder.Solver("glop")
    solver.set_time_limit_in_seconds(max(budget.left(), 0.01))
    if solver.solve(model) != model_builder.SolveStatus.OPTIMAL:
        return float(bound)
    split = bound * periods * solver.objective_value * (1 - 1e-6)
    return float(max(bound, np.ceil(split / problem.grain) * problem.grain))


def solved_exactly(problem: RosterProblem, start: Roster, budget: Budget) -> tuple[Roster, bool]:
    """CP-SAT's roster for a small problem, and whether its strain is proven the least."""
    if np.count_nonzero(problem.fits) * len(start) > MOST_FLAGS or budget.stopped():
        return start, False
    from ortools.sat.python import cp_model

    model, periods = cp_model.CpModel(), range(len(start))
    strains = np.rint(problem.strains / problem.grain).astype(np.int64)
    pairs = np.argwhere(problem.fits).tolist()
    takes: dict[tuple[Any, ...], cp_model.IntVar] = {
        (t, *pair): model.new_bool_var("") for t in periods for pair in pairs
    }
    highest = model.new_int_var(0, round(problem.rank(start)[0] / problem.grain), "")
    repeats = []
    for period in periods:
        for post, able in enumerate(problem.fits):
            model.add_exactly_one(takes[period, post, each] for each in np.flatnonzero(able))
    for person, own in enumerate(map(np.flatnonzero, problem.fits.T)):
        model.add(sum(takes[t, k, person] * strains[k] for t in periods for k in own) <= highest)
        for period in periods:
            model.add_at_most_one(takes[period, post, person] for post in own)
            for worker in set(problem.workers[own]) if period else ():
                posts = own[problem.workers[own] == worker]
                repeats.append(model.new_bool_var(""))
                both = (takes[t, post, person] for t in (period - 1, period) for post in posts)
                model.add(sum(both) <= 1 + repeats[-1])
    model.minimize(highest * (len(repeats) + 1) + sum(repeats))
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = max(budget.left(), 0.01)
    solver.parameters.num_workers, solver.parameters.catch_sigint_signal = 1, False
    if solver.solve(model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return start, False
    roster = start.copy()
    for (period, post, person), flag in takes.items():
        if solver.value(flag):
            roster[period, post] = person
    is_least = solver.best_objective_bound >= solver.value(highest) * (len(repeats) + 1)
    return min(roster, start, key=problem.rank), is_least
