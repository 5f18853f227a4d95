"""Sets the weights for one annealing, so that the last aim improves and the earlier ones hold."""

from random import Random

import numpy as np

from taktline.heuristics.annealing import tuning
from taktline.heuristics.annealing.aim_costs import (
    FORBIDDEN,
    MEASURE_WEIGHTS,
    MOVE_WEIGHTS,
    AimWeights,
)
from taktline.heuristics.annealing.aims import BREAKAGE, MEASURE_COST
from taktline.heuristics.annealing.order_weights import no_order_costs
from taktline.heuristics.state.layout import Floats, Layout, charge_transfers
from taktline.model.aims.goal import Figure, Goal
from taktline.model.aims.workers import MOVES
from taktline.model.problem import Plan


def new_aim_weights(
    layout: Layout, plan: Plan, goal: Goal, move_cost: float, outside: Floats, random: Random
) -> AimWeights:
    """The weights for the plan that is laid out.

    `move_cost` applies while the last aim is moves. `outside` has the figures of the rest of the
    line.
    """
    amounts = goal.measures.amounts.astype(np.float64)
    seats = layout.stations["seats"][plan.station] + plan.worker
    totals = np.zeros((len(layout.seats), amounts.shape[1]))
    np.add.at(totals, seats, goal.measures.of(plan).astype(np.float64))
    may_add_workers = goal.aims[-1] is MOVES
    manned = layout.seats["blocks"] > 0
    copies = layout.stations["copies"][layout.seats["station"]]
    given = move_cost, move_cost * tuning.CHANGE_PER_MOVE
    kept = tuning.KEPT_MOVE_COSTS if MOVES in goal.aims else tuning.SPENT_MOVE_COSTS
    move, change = given if may_add_workers else kept
    move_costs = move, move, change, goal.today.max_moves, goal.today.changes_are_moves
    charge_transfers(layout, goal.today, move)
    measures = np.zeros(amounts.shape[1], MEASURE_WEIGHTS)
    for aim in goal.aims:
        aim.weigh(goal, measures, (totals / copies[:, None])[manned], outside, random)
    return AimWeights(
        measures=measures,
        move_costs=np.array([move_costs], MOVE_WEIGHTS),
        amounts=amounts,
        totals=totals,
        seat_costs=np.where(manned | may_add_workers, 0.0, FORBIDDEN),
        home_starts=goal.today.homes.starts,
        home_stations=goal.today.homes.items,
        home_workers=goal.today.workers,
        order=np.array([BREAKAGE, *goal.order, Figure.MOVES, MEASURE_COST], np.int64),
        outside=np.append(outside, [0.0, 0.0]),
        figures=np.zeros(MEASURE_COST + 1),
        best=np.full(MEASURE_COST + 1, np.inf),
        crew=goal.crew,
        orders=no_order_costs(),
        changes_people=layout.has_people and may_add_workers,
    )


def evicting(weights: AimWeights, layout: Layout, seat: int, cost: float) -> AimWeights:
    """Weights that drive the work off one seat, at `cost` for a full load, onto manned ones."""
    seat_costs = np.where(layout.seats["blocks"] > 0, 0.0, FORBIDDEN)
    seat_costs[seat] = cost
    return weights._replace(seat_costs=seat_costs)
