"""Sets the weights for one annealing: a pull towards the last aim, and fences around the others."""

from random import Random

import numpy as np

from taktline.heuristics.annealing.aim_costs import CHARGE, FEES, FORBIDDEN, AimWeights, Floats
from taktline.heuristics.annealing.aims import BREAKAGE, CHARGES
from taktline.heuristics.state.layout import Layout
from taktline.model.aims.goal import EXTREMES, Figure, Goal
from taktline.model.aims.measures import LOAD, MODELS, STRAIN
from taktline.model.problem import Plan

EVENED = {"level": LOAD, "strain": STRAIN}
SQUARE = 10.0
"""A worker 5% off the mean costs about what a hot annealing forgives; 0.3% off, a cold one."""
EDGE = 1.0
"""For each mean of excess, near the peak and the least. Only they count in the end."""
OVERLOAD = 3.0
FENCE = 20.0
"""How many times dearer it is to give up some of an earlier aim."""
CHANGE_PER_MOVE = 0.3


def new_aim_weights(
    layout: Layout, plan: Plan, goal: Goal, fee: float, outside: Floats, random: Random
) -> AimWeights:
    """For the plan that is laid out. `fee` is for a move, while the aim is not a second one."""
    amounts = goal.measures.amounts.astype(np.float64)
    seats = layout.stations["seats"][plan.station] + plan.worker
    totals = np.zeros((len(layout.seats), amounts.shape[1]))
    np.add.at(totals, seats, amounts)
    may_hire = goal.aims[-1] == "moves"
    manned = layout.seats["blocks"] > 0
    fee, change = (fee, fee * CHANGE_PER_MOVE) if may_hire else (1.0, 0.5)
    return AimWeights(
        charges=_charges(goal, totals[manned], outside, random),
        fees=np.array([(fee, fee, change, goal.today.max_moves)], FEES),
        amounts=amounts,
        totals=totals,
        rents=np.where(manned | may_hire, 0.0, FORBIDDEN),
        home_starts=goal.today.homes.starts,
        home_stations=goal.today.homes.items,
        home_workers=goal.today.workers,
        order=np.array([BREAKAGE, *goal.order, Figure.MOVES, CHARGES], np.int64),
        outside=np.append(outside, [0.0, 0.0]),
        figures=np.zeros(CHARGES + 1),
        best=np.full(CHARGES + 1, np.inf),
    )


def evicting(weights: AimWeights, layout: Layout, seat: int, rent: float) -> AimWeights:
    """Drives the work off one seat, and onto the others that are manned."""
    rents = np.where(layout.seats["blocks"] > 0, 0.0, FORBIDDEN)
    rents[seat] = rent
    return weights._replace(rents=rents)


def _charges(goal: Goal, totals: Floats, outside: Floats, random: Random) -> np.ndarray:
    charges = np.zeros(totals.shape[1], CHARGE)
    for aim, measure in EVENED.items():
        if aim not in goal.aims or not (mean := totals[:, measure].mean()):
            continue
        rule = charges[measure]
        top, bottom = totals[:, measure].max(), totals[:, measure].min()
        if aim == goal.aims[-1]:
            rule["centre"], rule["square"] = mean, SQUARE / mean**2
            rule["top"] = mean + random.uniform(0.3, 0.95) * (top - mean)
            rule["bottom"] = mean - random.uniform(0.3, 0.95) * (mean - bottom)
            rule["over"], rule["under"] = 3 * EDGE / mean, EDGE / mean
        else:
            peak, least = EXTREMES[measure]
            rule["top"], rule["bottom"] = max(top, outside[peak]), min(bottom, -outside[least])
            rule["over"] = rule["under"] = FENCE * EDGE / mean
    if "horizontal" in goal.aims:
        models, cycle = charges[MODELS:], goal.measures.cycle
        weight = OVERLOAD if goal.aims[-1] == "horizontal" else FENCE * OVERLOAD
        models["top"] = models["limit"] = cycle
        models["share"] = goal.measures.shares
        models["over"] = weight * goal.measures.shares / cycle
    return charges
