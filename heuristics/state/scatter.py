"""How far apart each worker's blocks are on the workpiece, which annealing can pay for.

A walk is only saved once the last block of a zone has left the round, so the walks alone are a
plateau. The *scatter* falls with each block that leaves. It is 1 for a usual block at a full worker
in zones that are usually far away.
"""

from taktline.heuristics.kernels.decorators import inlined
from taktline.heuristics.state.layout import Layout


@inlined
def count_scatter(layout: Layout, index: int, sign: int) -> float:
    """Adds a block to its seat's remoteness, or takes it off. Returns the change in cost."""
    own, remoteness = (
        layout.rounds.blocks[index],
        layout.rounds.remoteness[layout.blocks[index].seat],
    )
    mass, distances = sign * own.mass, layout.rounds.distances[own.entry_zone]
    for zone in range(len(distances)):
        remoteness[zone] += mass * distances[zone]
    return float(layout.scales.scatter_cost * mass * remoteness[own.entry_zone])


@inlined
def added_scatter(layout: Layout, index: int, seat: int, other: int) -> float:
    """The cost if a block went to the seat, in exchange for the `other` unless that is -1."""
    tables, own = layout.rounds, layout.blocks[index].seat
    one, two = tables.blocks[index], tables.blocks[other]
    here, there = tables.remoteness[own], tables.remoteness[seat]
    added = one.mass * (there[one.entry_zone] - here[one.entry_zone])
    if other >= 0:
        parted = 2 * one.mass * tables.distances[one.entry_zone, two.entry_zone]
        added += two.mass * (here[two.entry_zone] - there[two.entry_zone] - parted)
    return float(layout.scales.scatter_cost * added)
