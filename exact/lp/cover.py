"""The fewest loads that cover every block, if a load may be taken in part (Gilmore and Gomory)."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from ortools.linear_solver import pywraplp

from taktline.model.budget import Budget

PIVOTS_PER_SLICE = 300
"""The pivots between two looks for a stop. Fewer start the solver more often."""
WORK_PER_PIVOT_AND_ROW, WORK_PER_ENTRY = 3e-7, 3e-6
"""The work of the simplex method, and that of handing it a load's blocks."""
WORK_PER_LIMIT = 1e-3
"""The work of finding the loads of a limit."""
FAVOUR = 1e-5
"""A favoured load costs so much less. That only decides between covers that are equally good."""
Load = frozenset[int]


class Cover(NamedTuple):
    """The optimum over the loads given so far."""

    workers: float
    prices: NDArray[np.float64]
    """For each block, its dual value. A load whose blocks sum to more than 1 may lower it."""
    tolls: NDArray[np.float64]
    """For each limit, what is taken off the price of its loads."""


class CoverProgram:
    """Keeps its basis from one solve to the next. Each block alone is a load from the start.

    If no block may be covered `twice`, one that makes room for others has a price below 0.
    """

    def __init__(self, blocks: int, twice: bool = True) -> None:
        self._least_price = 0 if twice else -1
        self._solver = solver = pywraplp.Solver.CreateSolver("GLOP")
        solver.SetSolverSpecificParametersAsString(
            f"use_preprocessing:false max_number_of_iterations:{PIVOTS_PER_SLICE}"
        )
        solver.Objective().SetMinimization()
        self._rows = [
            solver.Constraint(1, solver.infinity() if twice else 1) for _ in range(blocks)
        ]
        self._known: dict[Load, pywraplp.Variable] = {}
        self._limits: list[pywraplp.Constraint] = []
        self._limits_of: dict[Load, list[pywraplp.Constraint]] = defaultdict(list)
        self._favoured: list[Load] = []
        self.add([[block] for block in range(blocks)], Budget())

    def add(self, loads: Iterable[Iterable[int]], budget: Budget) -> int:
        """Adds the loads, and returns how many of them were new."""
        solver, before = self._solver, len(self._known)
        for load in map(frozenset, loads):
            if load not in self._known:
                self._known[load] = share = solver.NumVar(0, solver.infinity(), "")
                solver.Objective().SetCoefficient(share, 1)
                for row in (*(self._rows[block] for block in load), *self._limits_of.get(load, ())):
                    row.SetCoefficient(share, 1)
                budget.spend(WORK_PER_ENTRY * (2 + len(load)))
        return len(self._known) - before

    def limit(self, loads: list[Load], budget: Budget) -> None:
        """Allows at most one of these loads, be they in the program yet or not."""
        self._limits.append(row := self._solver.Constraint(-self._solver.infinity(), 1))
        for load in loads:
            self._limits_of[load].append(row)
            if load in self._known:
                row.SetCoefficient(self._known[load], 1)
        budget.spend(WORK_PER_LIMIT)

    def favour(self, loads: list[Load], budget: Budget) -> None:
        """Keeps the covers as near to these loads as the optimum allows."""
        self.add(loads, budget)
        costs = dict.fromkeys(self._favoured, 1.0) | dict.fromkeys(loads, 1 - FAVOUR)
        for load, cost in costs.items():
            self._solver.Objective().SetCoefficient(self._known[load], cost)
        self._favoured = loads

    def shares(self) -> dict[Load, float]:
        """How much of each load the last cover has, where that is anything."""
        shares = ((load, share.solution_value()) for load, share in self._known.items())
        return {load: share for load, share in shares if share > FAVOUR}

    def solve(self, budget: Budget) -> Cover | None:
        """The optimal cover, or None if the budget ends first or GLOP gives up."""
        solver = self._solver
        while not budget.stopped():
            status, pivots = solver.Solve(), solver.iterations()
            budget.spend(WORK_PER_PIVOT_AND_ROW * pivots * solver.NumConstraints())
            if status == solver.OPTIMAL:
                prices = np.array([row.dual_value() for row in self._rows])
                tolls = np.array([max(0.0, -row.dual_value()) for row in self._limits])
                return Cover(solver.Objective().Value(), prices.clip(self._least_price, 1), tolls)
            if pivots < PIVOTS_PER_SLICE:
                break
        return None
