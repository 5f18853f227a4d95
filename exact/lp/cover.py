"""The fewest loads that cover every block, if a load may be taken in part (Gilmore and Gomory)."""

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


class Cover(NamedTuple):
    """The optimum over the loads given so far."""

    workers: float
    prices: NDArray[np.float64]
    """For each block, its dual value. A load whose blocks sum to more than 1 may lower it."""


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
        self._known: set[frozenset[int]] = set()
        self.add([[block] for block in range(blocks)], Budget())

    def add(self, loads: Iterable[list[int]], budget: Budget) -> int:
        """Adds the loads, and returns how many of them were new."""
        solver, before = self._solver, len(self._known)
        for load in loads:
            if frozenset(load) not in self._known:
                self._known.add(frozenset(load))
                share = solver.NumVar(0, solver.infinity(), "")
                solver.Objective().SetCoefficient(share, 1)
                for block in load:
                    self._rows[block].SetCoefficient(share, 1)
                budget.spend(WORK_PER_ENTRY * (2 + len(load)))
        return len(self._known) - before

    def solve(self, budget: Budget) -> Cover | None:
        """The optimal cover, or None if the budget ends first or GLOP gives up."""
        solver = self._solver
        while not budget.stopped():
            status, pivots = solver.Solve(), solver.iterations()
            budget.spend(WORK_PER_PIVOT_AND_ROW * pivots * len(self._rows))
            if status == solver.OPTIMAL:
                prices = np.array([row.dual_value() for row in self._rows])
                return Cover(solver.Objective().Value(), prices.clip(self._least_price, 1))
            if pivots < PIVOTS_PER_SLICE:
                break
        return None
