"""CP-SAT on one figure of a goal, with all that rank before it held as they are."""

from collections.abc import Callable, Iterator
from functools import partial
from math import lcm

import numpy as np

from taktline.exact.cpsat import tuning
from taktline.exact.cpsat.constraints import CONSTRAINTS, HANDLES, places
from taktline.exact.cpsat.formula import UNBOUNDED, AbandonedError, Formula, Literal, Terms
from taktline.exact.cpsat.formulation import Formulation
from taktline.exact.cpsat.objective import moves
from taktline.exact.cpsat.parameters import parameters
from taktline.exact.cpsat.run import run
from taktline.exact.cpsat.variables import Choices, Variables
from taktline.model.aims.current_plan import NOWHERE
from taktline.model.aims.goal import Figure, Goal
from taktline.model.aims.measures import LOAD, MODELS, STRAIN
from taktline.model.aims.workers import MOVES
from taktline.model.budget import Budget
from taktline.model.problem import Plan, Problem
from taktline.model.problem.reshaping import for_at_most

Sum = tuple[Terms, int]
"""A figure in the model's own unit, and the value that the given plan has for it."""


def lower(
    problem: Problem, goal: Goal, figure: Figure, plan: Plan, work: float, seed: int, budget: Budget
) -> Plan | None:
    """The best plan found that is better than the given one in that figure."""
    if not problem.features <= HANDLES or (problem.roster and Figure.MODEL_OVERLOAD in goal.order):
        return None
    rebalancing = goal.today.workers.size > 0
    formula = Formula(budget.stopped)
    found: list[Plan] = []
    try:
        nowhere = Plan.filled(problem.blocks, NOWHERE)
        # The figures that rank first hold the moves to those of the plan, which keeps any cap.
        room = (
            problem._replace(move_cap=None) if rebalancing else for_at_most(problem, plan.workers)
        )
        variables = Variables(formula, room, nowhere)
        for rule in CONSTRAINTS:
            # Workers are not alike once they have tasks to keep.
            if not (rebalancing and rule is places):
                rule(formula, variables)
        for earlier in goal.order[goal.order.index(Figure.WORKERS) : goal.order.index(figure) + 1]:
            terms, value = SUMS[earlier](formula, variables, goal, plan)
            formula.linear(terms, most=value - (earlier == figure))
        formula.minimize(terms)
        formulation = Formulation(formula.finish(with_hint=False), variables, 1)
    except AbandonedError:
        return None
    limit = work / tuning.WORK_PER_DETERMINISTIC_SECOND
    chosen = parameters(workers=1, seed=seed, work=limit, presolve=False)
    run(formulation, chosen, budget, found.append)
    return found[-1] if found and goal.rank(found[-1]) < goal.rank(plan) else None


def _workers(formula: Formula, variables: Variables, goal: Goal, plan: Plan) -> Sum:
    return variables.workers, max(plan.workers, goal.crew if goal.aims[-1] is MOVES else 0)


def _changed_people(
    to_other_station: bool, formula: Formula, variables: Variables, goal: Goal, plan: Plan
) -> Sum:
    """The people who change station, or else all who are new on their seat."""
    terms: Terms = {}
    homes = goal.today.people.T.tolist()
    seats = [(at, worker) for at, crew in enumerate(variables.does) for worker in range(len(crew))]
    for (station, worker), people in zip(seats, variables.on_seat if homes else (), strict=False):
        for person, is_there in people.items():
            transfers = homes[person][0] not in (station, NOWHERE)
            terms[is_there] = int(
                transfers if to_other_station else homes[person] != [station, worker]
            )
    return terms, len(goal.today.changed_people(plan)[not to_other_station])


def _moves(formula: Formula, variables: Variables, goal: Goal, plan: Plan) -> Sum:
    return moves(variables, goal.today.homes), len(goal.today.moved(plan))


def _worker_changes(formula: Formula, variables: Variables, goal: Goal, plan: Plan) -> Sum:
    today = goal.today
    terms: Terms = {}
    homes = np.column_stack((today.homes.owners(), today.homes.items, today.workers)).tolist()
    for block, station, home in homes:
        if station in variables.at[block] and home != NOWHERE:
            for worker, blocks in enumerate(variables.does[station]):
                if block in blocks:
                    terms[blocks[block]] = terms.get(blocks[block], 0) + (worker != home)
    return terms, len(today.reseated(plan))


def _extreme(
    measure: int, sign: int, formula: Formula, variables: Variables, goal: Goal, plan: Plan
) -> Sum:
    """A measure's peak among the workers for a sign of 1, and its negated least for -1."""
    unit = max(1, int(np.gcd.reduce(goal.measures.amounts[:, measure])))
    if is_slowed := bool(variables.delay) and measure == LOAD:
        unit = variables.problem.time_unit
    sizes = (goal.measures.amounts[:, measure] // unit).tolist()
    largest = max(sum(sizes), variables.longest * is_slowed)
    parts = _parts(variables, largest)
    totals = np.rint(goal.measures.totals(plan)[:, measure] / unit * parts)
    extreme = formula.integer(0, largest * parts, 0)
    for station, working, blocks in _seats(variables):
        for copies, at_least, at_most in _cases(variables, station):
            factor = sign * parts // copies
            total = {does: factor * sizes[block] for block, does in blocks.items()}
            total |= dict.fromkeys(variables.delays(blocks) if is_slowed else (), factor)
            only_if = at_most if sign > 0 else working if at_least is None else [working, at_least]
            formula.linear({**total, extreme: -sign}, most=0, only_if=only_if)
    # The mean lies between the extremes, which the search would take long to find out.
    if sign > 0 or not is_slowed:
        formula.linear({extreme: sign * plan.workers}, least=sign * sum(sizes) * parts)
    return {extreme: sign}, int((sign * totals).max())


def _stations(formula: Formula, variables: Variables, goal: Goal, plan: Plan) -> Sum:
    terms = {formula.any_of(crew): 1 for crew in variables.in_use if crew}
    return terms, len(np.unique(plan.station))


def _model_overload(formula: Formula, variables: Variables, goal: Goal, plan: Plan) -> Sum:
    times, cycle = goal.measures.amounts[:, MODELS:], goal.measures.cycle
    unit = int(np.gcd.reduce([cycle, *times.flat]))
    demands = np.rint(goal.measures.shares * tuning.DEMAND_STEPS).astype(np.int64)
    parts = _parts(variables, (int(times.sum()) + cycle) // unit)
    terms: Terms = {}
    for sizes, demand in zip((times // unit).T.tolist(), demands.tolist(), strict=True):
        for station, _, blocks in _seats(variables):
            excess = formula.integer(0, max(0, sum(sizes) - cycle // unit) * parts, 0)
            for copies, _, at_most in _cases(variables, station):
                total = {does: sizes[block] * parts // copies for block, does in blocks.items()}
                formula.linear({**total, excess: -1}, most=cycle // unit * parts, only_if=at_most)
            terms[excess] = demand
    excesses = np.maximum(0, goal.measures.totals(plan)[:, MODELS:] - cycle).sum(axis=0) / unit
    return terms, int(np.rint(excesses * parts).astype(np.int64) @ demands)


def _seats(variables: Variables) -> Iterator[tuple[int, Literal, Choices]]:
    """Each seat's station, whether the seat is in use, and its blocks."""
    for station, crew in enumerate(variables.does):
        for working, blocks in zip(variables.in_use[station], crew, strict=True):
            yield station, working, blocks


def _parts(variables: Variables, largest: int) -> int:
    """Into how many parts a unit is cut, so that each copy's share of an amount is whole."""
    parts = lcm(*{copies for built in variables.built for copies in built})
    if parts > 1 and parts * largest >= UNBOUNDED:
        raise AbandonedError
    return parts


def _cases(
    variables: Variables, station: int
) -> Iterator[tuple[int, Literal | None, Literal | None]]:
    """Each number of copies, with whether the station has at least so many, and at most.

    None stands for always.
    """
    built = variables.built[station]
    at_most = [~more for more in built.values()]
    return zip([1, *built], [None, *built.values()], [*at_most, None], strict=True)


SUMS: dict[Figure, Callable[[Formula, Variables, Goal, Plan], Sum]] = {
    Figure.WORKERS: _workers,
    Figure.MOVES: _moves,
    Figure.WORKER_CHANGES: _worker_changes,
    Figure.TRANSFERS: partial(_changed_people, True),
    Figure.NEWCOMERS: partial(_changed_people, False),
    Figure.PEAK_LOAD: partial(_extreme, LOAD, 1),
    Figure.LEAST_LOAD: partial(_extreme, LOAD, -1),
    Figure.PEAK_STRAIN: partial(_extreme, STRAIN, 1),
    Figure.LEAST_STRAIN: partial(_extreme, STRAIN, -1),
    Figure.STATIONS: _stations,
    Figure.MODEL_OVERLOAD: _model_overload,
}
"""The term of each figure. Overload has none, since it depends on a sequence."""
