"""Orders that no line can follow: loops of precedence, and adjacent chains that loop or fork."""

from collections.abc import Iterator
from itertools import pairwise

from taktline.model.errors import Fault
from taktline.model.graph import components
from taktline.model.id_faults import Ids
from taktline.v1.line_pb2 import Line


def precedence_loops(line: Line, tasks: Ids) -> Iterator[Fault]:
    """One loop out of each knot of tasks that wait for each other."""
    successors: list[list[int]] = [[] for _ in tasks.listed]
    for row, task in enumerate(line.tasks):
        for name in task.predecessors[:]:
            if name in tasks.row:
                successors[tasks.row[name]].append(row)
    for loop in _loops(successors):
        yield Fault(
            f"tasks[{loop[0]}].predecessors",
            f"precedence runs in a loop: {_spelled(loop, tasks)}. Remove one of these links.",
        )


def chain_faults(line: Line, tasks: Ids) -> Iterator[Fault]:
    if not line.rules.adjacent:
        return
    followers: list[list[int]] = [[] for _ in tasks.listed]
    follower: dict[str, str] = {}
    leader: dict[str, str] = {}
    places: dict[tuple[int, int], str] = {}
    for row, chain in enumerate(line.rules.adjacent):
        for index, (first, second) in enumerate(pairwise(chain.tasks), start=1):
            if first == second or first not in tasks.row or second not in tasks.row:
                continue  # Reported among the ids.
            link = tasks.row[first], tasks.row[second]
            if link in places:
                continue
            place = places[link] = f"rules.adjacent[{row}].tasks[{index}]"
            followers[link[0]].append(link[1])
            if (other := follower.setdefault(first, second)) != second:
                yield Fault(
                    place, f'task "{first}" has two direct followers, "{other}" and "{second}".'
                )
            if (other := leader.setdefault(second, first)) != first:
                yield Fault(
                    place, f'task "{second}" has two direct leaders, "{other}" and "{first}".'
                )
    for loop in _loops(followers):
        yield Fault(
            places[loop[-1], loop[0]],
            f"adjacent chains run in a loop: {_spelled(loop, tasks)}. Remove one of these links.",
        )


def _loops(successors: list[list[int]]) -> list[list[int]]:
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


def _spelled(loop: list[int], tasks: Ids) -> str:
    return " -> ".join(f'"{tasks.listed[row]}"' for row in [*loop, loop[0]])
