"""Puts the variables, the rules and the objective together into one CP-SAT model."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from ortools.sat.python.cp_model_helper import CpModelProto

from taktline.exact.cpsat.constraints import CONSTRAINTS
from taktline.exact.cpsat.formula import Formula
from taktline.exact.cpsat.objective import fewest_workers, share_idle_time
from taktline.exact.cpsat.variables import Variables
from taktline.model.problem import Plan, Problem
from taktline.model.problem.reshaping import for_at_most
from taktline.model.problem.windows import without_gaps


class Formulation(NamedTuple):
    """A finished model, and the way from its values back to a plan."""

    proto: CpModelProto
    variables: Variables
    worker_weight: int
    """The objective, divided by this and rounded down, is the count of workers."""


def formulate(
    problem: Problem,
    hint: Plan | None,
    workers: range,
    stopped: Callable[[], bool],
    gather_idle: bool,
    shares_idle: bool = True,
) -> Formulation:
    """The model for so many workers. Raises AbandonedError once `stopped()`."""
    nowhere = Plan.filled(problem.blocks, -1)
    hinted = nowhere if hint is None else _renumbered(problem, hint)
    formula = Formula(stopped)
    variables = Variables(formula, for_at_most(problem, workers[-1]), hinted)
    for rule in CONSTRAINTS:
        rule(formula, variables)
    weight = fewest_workers(formula, variables, workers, gather_idle)
    if shares_idle:
        share_idle_time(formula, variables, workers[-1])
    return Formulation(formula.finish(with_hint=hint is not None), variables, weight)


def _renumbered(problem: Problem, plan: Plan) -> Plan:
    """The same plan as the model would number it, with each crew's lightest worker first."""
    station = without_gaps(problem, plan).station
    if problem.named_places:
        return plan._replace(station=station)
    _, a_block, seat = np.unique(plan.seats(), return_index=True, return_inverse=True)
    load = np.bincount(seat, weights=problem.duration)
    order = np.lexsort((load, station[a_block]))
    stations_in_order = station[a_block][order]
    number = np.empty_like(order)
    number[order] = np.arange(len(order)) - np.searchsorted(stations_in_order, stations_in_order)
    return plan._replace(station=station, worker=number[seat])
