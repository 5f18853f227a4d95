"""Rounds without detours: any two blocks of a worker are as far apart as the direct way takes."""

from taktline.exact.cpsat.formula import Formula
from taktline.exact.cpsat.rounds.pairs import BlockPairs
from taktline.exact.cpsat.variables import Variables


def keep_gaps(formula: Formula, variables: Variables, pairs: BlockPairs) -> None:
    """Two blocks with one worker are in one order or the other, with time for both ways."""
    seats: list[dict[int, int]] = [{} for _ in variables.duration]
    for seat, (blocks, _) in enumerate(variables.seats()):
        for block, does in blocks.items():
            seats[block][seat] = does

    for one, other in pairs:
        together = pairs.hinted_seat[one] == pairs.hinted_seat[other]
        orders = []
        for first, second in ((one, other), (other, one)):
            if pairs.in_order[first, second]:
                hinted = together and pairs.hinted_position[first] < pairs.hinted_position[second]
                orders.append(chosen := formula.flag(hinted))
                pairs.leave_time_forward(first, second, chosen)
                pairs.leave_time_back(second, first, chosen)
        for seat, does in seats[one].items():
            if seat in seats[other]:
                formula.at_least_one([~does, ~seats[other][seat], *orders])
