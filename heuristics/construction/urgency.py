"""The order in which construction takes the blocks."""

import numpy as np

from taktline.heuristics.kernels.decorators import entry
from taktline.heuristics.state.layout import Floats, Layout, linked
from taktline.model.problem.lists import Ints


def by_urgency(layout: Layout, stretch: Floats) -> Ints:
    """The blocks by the latest start of their same-station groups.

    A block's time counts `stretch` times: more than 1 allows for waiting, and noise gives variety.
    """
    ends = layout.blocks["last"][: len(stretch)] + 1.0
    return np.argsort(latest_starts(layout, stretch, ends), kind="stable")


def latest_starts(layout: Layout, stretch: Floats, ends: Floats) -> Floats:
    """The latest start of each block's same-station group, if no block ends later than given.

    Both are in cycles from the start of the line.
    """
    latest = ends.copy()
    _latest_starts(layout, stretch, latest)
    return np.asarray(latest[layout.blocks["group"][: len(stretch)]])


@entry
def _latest_starts(layout: Layout, stretch: Floats, latest: Floats) -> None:
    """Turns the ends into starts. A group's first block gets the earliest of all."""
    for index in range(len(stretch) - 1, -1, -1):
        block = layout.blocks[index]
        finish = latest[index]
        for after in linked(layout, block.successors):
            group = layout.blocks[after].group
            finish = min(finish, latest[after if group == block.group else group])
        latest[index] = finish - stretch[index] * block.duration * layout.scales.per_time
        if index == block.group:
            for member in range(index, block.group_end):
                latest[index] = min(latest[index], latest[member])
