"""Directed graphs, given as each node's list of neighbours."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray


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


def with_arcs(successors: list[list[int]], arcs: Iterable[tuple[int, int]]) -> list[list[int]]:
    """Adds the arcs to the graph, and returns it."""
    for node, successor in arcs:
        successors[node].append(successor)
    return successors


def ancestors(predecessors: list[list[int]]) -> NDArray[np.bool_]:
    """Whether `[node, other]` has `other` somewhere before `node`. Nodes are in that order."""
    count = len(predecessors)
    sets = [0] * count
    for node, direct in enumerate(predecessors):
        for predecessor in direct:
            sets[node] |= sets[predecessor] | 1 << predecessor
    width = count // 8 + 1
    packed = np.frombuffer(b"".join([bits.to_bytes(width, "little") for bits in sets]), np.uint8)
    return np.unpackbits(packed.reshape(count, width), 1, count, "little").view(np.bool_)


def loops(successors: list[list[int]]) -> list[list[int]]:
    """One loop, a shortest through its first node, out of each component that has any."""
    if _is_acyclic(successors):
        return []
    return sorted(
        _shortest_loop(min(knot), set(knot), successors)
        for knot in components(successors)
        if len(knot) > 1 or knot[0] in successors[knot[0]]
    )


def _is_acyclic(successors: list[list[int]]) -> bool:
    """Kahn's test, which settles the usual case several times sooner than finding components."""
    waiting = [0] * len(successors)
    for following in successors:
        for node in following:
            waiting[node] += 1
    free = [node for node, count in enumerate(waiting) if not count]
    for node in free:
        for successor in successors[node]:
            waiting[successor] -= 1
            if not waiting[successor]:
                free.append(successor)
    return len(free) == len(successors)


def _shortest_loop(origin: int, knot: set[int], successors: list[list[int]]) -> list[int]:
    reached_from = {origin: origin}
    queue = [origin]
    for node in queue:
        if origin in successors[node]:
            break
        for successor in successors[node]:
            if successor in knot and successor not in reached_from:
                reached_from[successor] = node
                queue.append(successor)
    loop = [node]
    while loop[-1] != origin:
        loop.append(reached_from[loop[-1]])
    return loop[::-1]


def _finishing_order(successors: list[list[int]]) -> list[int]:
    """The nodes as a depth-first search leaves them. Long chains would outrun recursion."""
    order = []
    seen = [False] * len(successors)
    stack = list(range(len(successors)))
    while stack:
        node = stack.pop()
        if node < 0:
            order.append(~node)
        elif not seen[node]:
            seen[node] = True
            stack.append(~node)  # It comes up again when all that it leads to is finished.
            stack += successors[node][::-1]
    return order
