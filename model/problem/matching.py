"""The assignment problem, which OR-Tools solves as a flow."""

import numpy as np
from numpy.typing import NDArray

from taktline.model.problem.lists import Ints

UNMATCHED = -1
LARGEST_COST = 10**12
"""Higher costs count as this, so that their sum fits the solver's integers."""


def cheapest_matching(costs: NDArray[np.float64]) -> Ints:
    """For each row a column of its own, as many as can be, at the least cost of `[row, column]`.

    Costs are rounded to whole numbers, and an infinite one rules the pair out. A row that is left
    over gets `UNMATCHED`.
    """
    from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

    (rows, columns), count, flow = np.nonzero(costs < np.inf), len(costs), SimpleMinCostFlow()
    whole = np.rint(np.minimum(costs[rows, columns], LARGEST_COST)).astype(np.int64)
    arcs = flow.add_arcs_with_capacity_and_unit_cost(
        rows, count + columns, np.ones_like(whole), whole
    )
    flow.set_nodes_supplies(np.arange(sum(costs.shape)), np.repeat([1, -1], costs.shape))
    if flow.solve_max_flow_with_min_cost() != flow.OPTIMAL:
        raise AssertionError("OR-Tools found no matching")
    matched, is_taken = np.full(count, UNMATCHED), flow.flows(arcs) > 0
    matched[rows[is_taken]] = columns[is_taken]
    return matched
