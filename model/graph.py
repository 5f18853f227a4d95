"""Directed graphs, given as each node's list of neighbours."""

import numpy as np
from numpy.typing import NDArray

from taktline.model.lists import Lists


def components(successors: list[list[int]]) -> list[list[int]]:
    """The strongly connected components, each before all that it leads to (Kosaraju)."""
    predecessors: list[list[int]] = [[] for _ in successors]
    for node, following in enumerate(successors):
        for successor in following:
            predecessors[successor].append(node)

    found = []
    taken = [False] * len(successors)
    for root in reversed(_finishing_order(successors)):
        if taken[root]:
            continue
        taken[root] = True
        component = [root]
        for node in component:
            for predecessor in predecessors[node]:
                if not taken[predecessor]:
                    taken[predecessor] = True
                    component.append(predecessor)
        found.append(component)
    return found


def ancestors(predecessors: Lists) -> NDArray[np.bool_]:
    """Whether `[node, other]` has `other` somewhere before `node`. Nodes are in that order."""
    rows = predecessors.rows()
    before = np.zeros((len(rows), len(rows)), np.bool_)
    for node, direct in enumerate(rows):
        for predecessor in direct:
            before[node] |= before[predecessor]
            before[node, predecessor] = True
    return before


def _finishing_order(successors: list[list[int]]) -> list[int]:
    """Depth first, on a stack of our own: a line's chains outrun Python's recursion limit."""
    order = []
    seen = [False] * len(successors)
    for root in reversed(range(len(successors))):
        if seen[root]:
            continue
        seen[root] = True
        path = [(root, iter(successors[root]))]
        while path:
            node, unvisited = path[-1]
            for successor in unvisited:
                if not seen[successor]:
                    seen[successor] = True
                    path.append((successor, iter(successors[successor])))
                    break
            else:
                order.append(node)
                path.pop()
    return order
