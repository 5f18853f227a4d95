"""Whether some blocks could be placed if the others were not there.

Unlike a window, such a *relaxation* leaves its blocks all the stations of their ranges, and all
the good that the others could do them. So if it has no plan, neither has the line.
"""

from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from taktline.exact.cpsat import tuning
from taktline.exact.cpsat.constraints import HANDLES
from taktline.exact.cpsat.search import search
from taktline.exact.cpsat.variables import size
from taktline.model.budget import Budget
from taktline.model.problem import Feature, Problem, leaders
from taktline.model.problem.lists import Ints
from taktline.model.problem.ranges import options
from taktline.model.problem.reshaping import restricted
from taktline.model.shrinking import shrunk

_ONE_WORKER_HANDLES = frozenset(
    {
        Feature.PRECEDENCE,
        Feature.ZONE_OVERLAP,
        Feature.ERGONOMIC_LIMIT,
        Feature.SITES,
        Feature.SAME_WORKER,
        Feature.SAME_STATION,
        Feature.INCOMPATIBLE_ZONES,
        Feature.FREEZES,
    }
)
"""The features under which it is quick to tell whether a single worker could do all the blocks."""


def can_place(problem: Problem, blocks: Ints, work: float, budget: Budget) -> bool | None:
    """Whether the blocks, which are in order, have a plan. None if the work does not settle it.

    With transitions or copies, only the answer for all the blocks promises a plan.
    """
    if len(blocks) > tuning.MOST_BLOCKS_TO_PLACE or not problem.features <= HANDLES:
        return None
    if not len(blocks):
        return True
    if problem.roster and problem.most_copies > 1 and len(blocks) < problem.blocks:
        return None  # Any other block may bring copies, by way of a slow person.
    part = _relaxation(problem, blocks)
    allowed = options(part)
    if allowed.all(axis=0).any() and _one_worker_can_do(part):
        return True
    part = part._replace(places=_useful_places(part, allowed))
    if size(part) > tuning.MOST_SIZE_PER_WORK * work:
        return None
    budget.spend(tuning.LEAST_WORK)
    outcome = search(part, budget, any_plan=True, work=work)
    return bool(outcome.plan) if outcome.plan or outcome.infeasible else None


def culprits(problem: Problem, blocks: Ints, work: float, budget: Budget) -> list[int]:
    """Shrinks a set of blocks that cannot be placed, for as long as that stays proven."""
    return shrunk(
        blocks.tolist(),
        lambda rest: can_place(problem, np.array(rest, np.int64), work, budget) is False,
        budget.stopped,
    )


def _relaxation(problem: Problem, blocks: Ints) -> Problem:
    """Just to take the other blocks away could make it harder: one of them may lie on a detour
    that is shorter than the direct way, or be so long that its station gets more copies."""
    part = restricted(problem, blocks, range(problem.stations))
    if len(blocks) == problem.blocks:
        return part
    if times := problem.transitions:
        quickest = times.quickest(problem.duration)
        part = part._replace(
            transitions=quickest._replace(
                entry_zone=quickest.entry_zone[blocks], exit_zone=quickest.exit_zone[blocks]
            )
        )
    if not (long := np.setdiff1d(np.flatnonzero(problem.extra_copies), blocks)).size:
        return part
    may_come = options(restricted(problem, long, range(problem.stations)))
    brought = problem.extra_copies[long[may_come[:, options(part).any(axis=0)].any(axis=1)]]
    return part._replace(extra_copies=np.maximum(part.extra_copies, brought.max(initial=0)))


def _one_worker_can_do(problem: Problem) -> bool:
    zones = set(problem.zones.items.tolist())
    return (
        problem.features <= _ONE_WORKER_HANDLES
        and int(problem.duration.sum()) <= problem.cycle
        and int(problem.strain.sum()) <= problem.strain_limit
        and all(len(zones.intersection(group)) < 2 for group in problem.incompatible_zones.rows())
    )


def _useful_places(problem: Problem, allowed: NDArray[np.bool_]) -> Ints:
    """The places, with the stations closed that any plan can do without.

    In a run of stations that take the same blocks and have the same limits, a plan uses one for
    each same-station group at most. If that many are as large as the largest, the others are spare.
    """
    places = np.minimum(problem.places, allowed.sum(axis=0))
    used = np.flatnonzero(places)
    takes = allowed[np.ix_(np.unique(leaders(problem.same_station, problem.blocks)), used)]
    offers = np.vstack(
        [takes, problem.use_limits[used].T, problem.is_barred[used].T, problem.max_copies[used]]
    )
    changes = np.flatnonzero((offers[:, 1:] != offers[:, :-1]).any(axis=0)) + 1
    for begin, end in pairwise([0, *changes.tolist(), len(used)]):
        run, groups = used[begin:end], int(takes[:, begin].sum())
        largest = run[places[run] == places[run].max()]
        if len(largest) >= groups:
            places[np.setdiff1d(run, largest[:groups])] = 0
    return np.asarray(places, np.int64)
