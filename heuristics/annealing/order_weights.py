"""Lays out the orders of a window for `order_costs`."""

import numpy as np

from taktline.heuristics.annealing import tuning
from taktline.heuristics.annealing.order_costs import SEAT_COSTS, STEPS_PER_CYCLE, OrderCosts
from taktline.heuristics.state.layout import Layout
from taktline.model.problem.lists import Ints
from taktline.model.problem.staffing import staffed
from taktline.model.problem.windows import Window
from taktline.model.sequences.block_times import BlockTimes


def no_order_costs() -> OrderCosts:
    """Empty order costs, for an annealing in which overload does not count."""
    ints, floats, table = np.zeros(0, np.int64), np.zeros(0), np.zeros((0, 0))
    steps, seats = table.astype(np.int32), np.zeros(0, SEAT_COSTS)
    return OrderCosts(0.0, ints, ints, floats, floats, floats, table, table, steps, steps, seats)


def new_order_costs(
    layout: Layout, window: Window, blocks: BlockTimes, cars: Ints, *, on_sequence: bool
) -> OrderCosts:
    """The order costs of a window. `cars` has the kinds of a sequence, or of a sample of orders."""
    terms = blocks.terms.take(window.blocks)
    used, conditions = np.unique(blocks.term_conditions[terms.items], return_inverse=True)
    needs = blocks.needs(used, cars)
    centred = needs - needs.mean(axis=1, keepdims=True)
    covariances = np.einsum("ik,jk->ij", centred, centred) / len(cars)
    # The blocks' times stay those of their present people, which steers well enough.
    durations = staffed(window.problem, window.plan).duration
    times = (
        blocks.term_times[terms.items]
        * (durations / blocks.weighted[window.blocks])[terms.owners()]
    )
    plan, seats = window.plan, np.zeros(len(layout.seats), SEAT_COSTS)
    seat_of = layout.stations["seats"][plan.station] + plan.worker
    by_condition = np.zeros((len(seats), len(used)))
    np.add.at(by_condition, (seat_of[terms.owners()], conditions), times)
    seat_covariances = np.einsum("si,ij->sj", by_condition, covariances)
    means, noises = durations / window.problem.cycle, blocks.noises[window.blocks]
    seats["mean"] = np.bincount(seat_of, means, len(seats))
    seats["variance"] = (seat_covariances * by_condition).sum(axis=1)
    seats["variance"] += np.bincount(seat_of, noises, len(seats))
    seats["drift"][:-1] = blocks.drifts(window.stations)[layout.seats["station"][:-1]]
    seats["room"] = np.nan

    met = np.ascontiguousarray(needs[:, : len(cars) * on_sequence], np.int32)
    steps = np.zeros((len(seats), met.shape[1]), np.int32)
    if on_sequence:
        for seat, condition, time in zip(seat_of[terms.owners()], conditions, times, strict=True):
            steps[seat] += int(time * STEPS_PER_CYCLE) * met[condition]
    return OrderCosts(
        weight=tuning.ORDER_OVERLOAD_WEIGHT,
        term_starts=terms.starts,
        term_conditions=conditions,
        term_times=times,
        means=means,
        noises=noises,
        covariances=covariances,
        seat_covariances=seat_covariances,
        needs=met,
        times=steps,
        seats=seats,
    )
