"""Puts the variables, the rules and the objective together into one CP-SAT model."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from ortools.sat.python.cp_model_helper import CpModelProto

from taktline.exact.constraints import RULES
from taktline.exact.formula import Formula
from taktline.exact.objective import fewest_workers
from taktline.exact.variables import Variables
from taktline.model.problem import Plan, Problem
from taktline.model.windows import with_stations


class Formulation(NamedTuple):
    proto: CpModelProto
    variables: Variables
    worker_weight: int
    """The objective, divided by this and rounded down, is the count of workers."""


def formulate(
    problem: Problem,
    *,
    hint: Plan | None,
    at_least: int,
    at_most: int,
    gather_idle: bool,
    stopped: Callable[[], bool],
) -> Formulation:
    """Needs `at_least <= at_most`. Raises AbandonedError soon after `stopped()` turns true."""
    nowhere = Plan(*np.full((3, problem.blocks), -1))
    hinted = nowhere if hint is None else _without_gaps(problem, hint)
    formula = Formula(stopped)
    variables = Variables(formula, _for_at_most(problem, at_most), hinted)
    for rule in RULES:
        rule(formula, variables)
    weight = fewest_workers(
        formula, variables, at_least=at_least, at_most=at_most, gather_idle=gather_idle
    )
    return Formulation(formula.finish(with_hint=hint is not None), variables, weight)


def _for_at_most(problem: Problem, workers: int) -> Problem:
    """Leaves out the stations and places that so few workers cannot reach."""
    if problem.open_ended and workers < problem.stations:
        problem = with_stations(problem, workers)
    return problem._replace(places=np.minimum(problem.places, workers))


def _without_gaps(problem: Problem, plan: Plan) -> Plan:
    """The same plan as the model would number it, with each crew's lightest worker first."""
    station = (
        np.unique(plan.station, return_inverse=True)[1] if problem.open_ended else plan.station
    )
    _, a_block, seat = np.unique(plan.seats(), return_index=True, return_inverse=True)
    load = np.bincount(seat, weights=problem.duration)
    order = np.lexsort((load, station[a_block]))
    stations_in_order = station[a_block][order]
    number = np.empty_like(order)
    number[order] = np.arange(len(order)) - np.searchsorted(stations_in_order, stations_in_order)
    return Plan(station, number[seat], plan.start)
