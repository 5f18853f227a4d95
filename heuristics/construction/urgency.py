"""The order in which construction takes the blocks."""

import numpy as np

from taktline.heuristics.kernels.decorators import entry
from taktline.heuristics.state.layout import Floats, Layout, linked
from taktline.model.problem.lists import Ints


def by_urgency(layout: Layout, stretch: Floats) -> Ints:
    """The blocks by the latest start of their same-station groups.

    A block's time counts `stretch` times: more than 1 allows for waiting, and noise gives variety.
    """
    latest = np.empty(len(stretch))
    _latest_starts(layout, stretch, latest)
    return np.argsort(latest[layout.blocks["group"][: len(stretch)]], kind="stable")


@entry
def _latest_starts(layout: Layout, stretch: Floats, latest: Floats) -> None:
    """In cycles from the start of the line. A group's first block gets the earliest of all."""
    for index in range(len(stretch) - 1, -1, -1):
        block = layout.blocks[index]
        finish = block.last + 1.0
        for after in linked(layout, block.successors):
            group = layout.blocks[after].group
            finish = min(finish, latest[after if group == block.group else group])
        latest[index] = finish - stretch[index] * block.duration * layout.scales.per_time
        if index == block.group:
            for member in range(index, block.group_end):
                latest[index] = min(latest[index], latest[member])
