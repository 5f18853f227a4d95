"""Any two blocks of a worker are in an order, with time to get from one to the other and back."""

from taktline.exact.cpsat import tuning
from taktline.exact.cpsat.formula import AbandonedError, Formula, Literal
from taktline.exact.cpsat.rounds.detours import Detours
from taktline.exact.cpsat.rounds.pairs import BlockPairs
from taktline.exact.cpsat.variables import Variables

Orders = dict[tuple[int, int], Literal]
"""For two blocks, whether one worker does the first and at some later time the second."""


def keep_gaps(formula: Formula, variables: Variables, pairs: BlockPairs) -> None:
    """The gaps are those of the quickest ways, and of the direct ones unless a detour is taken."""
    duration = variables.problem.duration
    detours = Detours(pairs.direct, duration, pairs.in_order, variables.stride)
    if detours.count() > tuning.MOST_DETOURS:
        raise AbandonedError
    orders: Orders = {}
    for one, other in pairs:
        own = [way for way in ((one, other), (other, one)) if pairs.in_order[way]]
        for first, second in own:
            orders[first, second] = chosen = formula.flag(pairs.is_hinted(first, second))
            pairs.leave_time_forward(first, second, detours.forward, chosen)
            pairs.leave_time_back(second, first, detours.returning, chosen)
        either = [orders[way] for way in own]
        for seat, does in pairs.seats[one].items():
            if seat in pairs.seats[other]:
                formula.at_least_one([~does, ~pairs.seats[other][seat], *either])
    _go_straight(formula, pairs, detours, orders)


def _go_straight(formula: Formula, pairs: BlockPairs, detours: Detours, orders: Orders) -> None:
    """Where there is a detour, the direct way still counts unless the worker has a block on it."""
    forward, returning = pairs.direct
    on_detours: set[tuple[int, int]] = set()
    for (first, second), chosen in orders.items():
        if detours.forward[first, second] < forward[first, second]:
            vias = (via for via in detours.between(first, second) if (via, second) in orders)
            ways = [((first, via), (via, second)) for via in vias]
            taken = [formula.both(orders[there], orders[on]) for there, on in ways]
            pairs.leave_time_forward(first, second, forward, [chosen, *(~each for each in taken)])
            on_detours.update(*ways)
        if detours.returning[second, first] < returning[second, first]:
            ends = [(second, via) for via in detours.after(second, first)]
            ends += [(via, first) for via in detours.before(second, first)]
            pairs.leave_time_back(second, first, returning, [chosen, *(~orders[w] for w in ends)])
            on_detours.update(ends)

    # Any other order can only cost time, so it does no harm if it is set for two workers.
    for first, second in sorted(on_detours):
        for seat, does in pairs.seats[first].items():
            too = [pairs.seats[second][seat]] if seat in pairs.seats[second] else []
            formula.at_least_one([~orders[first, second], ~does, *too])
