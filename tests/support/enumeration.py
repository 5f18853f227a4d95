"""The fewest workers of a tiny line, by trying everything. It shares no code with the product."""

import math
from collections.abc import Iterator
from fractions import Fraction
from functools import cache
from itertools import combinations, pairwise, product

from taktline.v1.line_pb2 import Line, Task

Block = tuple[str, ...]
Tasks = frozenset[str]


def fewest_workers(line: Line) -> int | None:
    """None if the line cannot be balanced."""
    fewest = Enumeration(line).fewest()
    return None if fewest == math.inf else int(fewest)


class Enumeration:
    def __init__(self, line: Line) -> None:
        self.line = line
        self.tasks = {task.id: task for task in line.tasks}
        self.duration, self.score = {}, {}
        for task in line.tasks:
            self.duration[task.id], self.score[task.id] = _weighted(line, task)
        self.cycle = millionths(exact(line.cycle_time))
        self.shared = {zone for group in line.rules.shared_zones for zone in group.zones}
        self.blocks = _blocks(line)
        self.smallest_crew = cache(self._smallest_crew)
        self.may_do = cache(self._may_do)
        self._is_crew = cache(self._can_share_out)

    def fewest(self) -> float:
        """Station by station, the fewest workers that get each set of tasks done."""
        line = self.line
        usual = line.max_workers_per_station if line.HasField("max_workers_per_station") else 1
        best: dict[Tasks, float] = {frozenset(): 0}
        for station in line.stations or [None] * len(self.blocks):
            places = station.max_workers if station and station.HasField("max_workers") else usual
            for done, workers in list(best.items()):
                for blocks in subsets([block for block in self.blocks if block[0] not in done]):
                    here = frozenset(task for block in blocks for task in block)
                    known = best.get(done | here, math.inf)
                    if workers + 1 < known and self.may_share_station(here, done, station):
                        crew = self.smallest_crew(blocks, places)
                        if workers + crew < known:
                            best[done | here] = workers + crew
        return best.get(frozenset(self.tasks), math.inf)

    def may_share_station(self, here, done, station) -> bool:
        for task in (self.tasks[name] for name in here):
            if not all(name in here or name in done for name in task.predecessors):
                return False
            if task.tools and not set(task.tools) <= set(station.tools):
                return False
            if task.eligible_stations and station.id not in task.eligible_stations:
                return False
        rules = self.line.rules
        return _keeps(here, [*rules.same_station, *rules.same_worker], rules.different_stations)

    def _smallest_crew(self, blocks: tuple[Block, ...], places: int) -> float:
        for crew in sorted(partitions(blocks, places), key=len):
            if self.is_crew(blocks, crew):
                return len(crew)
        return math.inf

    def is_crew(self, blocks: tuple[Block, ...], crew: list[list[Block]]) -> bool:
        return self._is_crew(blocks, tuple(map(tuple, crew)))

    def _can_share_out(self, blocks, crew) -> bool:
        return all(map(self.may_share_worker, crew)) and self.can_schedule(blocks, crew)

    def may_share_worker(self, blocks: list[Block]) -> bool:
        return self.may_do(frozenset(task for block in blocks for task in block))

    def _may_do(self, tasks: Tasks) -> bool:
        line = self.line
        zones = self._zones(tasks)
        strain = sum(self.score[task] for task in tasks)
        limit = millionths(exact(line.ergonomic_limit))
        machines = len({self.tasks[task].machine for task in tasks} - {""})
        return (
            self._length(tasks) <= self.cycle
            and (strain <= limit or not line.HasField("ergonomic_limit"))
            and (
                machines <= line.max_machines_per_worker
                or not line.HasField("max_machines_per_worker")
            )
            and all(len(zones & set(group.zones)) < 2 for group in line.rules.incompatible_zones)
            and _keeps(tasks, line.rules.same_worker, line.rules.different_workers)
        )

    def can_schedule(self, blocks: tuple[Block, ...], crew: list[list[Block]]) -> bool:
        """Tries both orders of every two blocks that must not overlap."""
        block_of = {task: block for block in blocks for task in block}
        waits = []
        for task, block in block_of.items():
            for before in self.tasks[task].predecessors:
                if before in block:
                    if self._length(block[block.index(task) : block.index(before) + 1]):
                        return False
                elif before in block_of:
                    waits.append((block_of[before], block))
        worker = {block: number for number, own in enumerate(crew) for block in own}
        rivals = [
            (one, other)
            for one, other in combinations(filter(self._length, blocks), 2)
            if worker[one] == worker[other] or self._zones(one) & self._zones(other) - self.shared
        ]
        return self._can_order(blocks, waits, rivals)

    def _can_order(self, blocks, waits, rivals) -> bool:
        if not self._fits(blocks, waits):
            return False
        return not rivals or any(
            self._can_order(blocks, [*waits, pair], rivals[1:])
            for pair in (rivals[0], rivals[0][::-1])
        )

    def _fits(self, blocks, waits) -> bool:
        """Whether the earliest starts settle, with every end inside the cycle."""
        length = {block: self._length(block) for block in blocks}
        start = dict.fromkeys(blocks, 0)
        for _, (before, after) in product(blocks, waits):
            start[after] = max(start[after], start[before] + length[before])
        settled = all(start[after] >= start[before] + length[before] for before, after in waits)
        return settled and all(start[block] + length[block] <= self.cycle for block in blocks)

    def _length(self, tasks) -> int:
        return sum(self.duration[task] for task in tasks)

    def _zones(self, tasks) -> set[str]:
        return {self.tasks[task].zone for task in tasks} - {""}


def _keeps(tasks: Tasks, together, apart) -> bool:
    whole = all(tasks.isdisjoint(group.tasks) or tasks >= set(group.tasks) for group in together)
    return whole and all(len(tasks.intersection(group.tasks)) < 2 for group in apart)


def _blocks(line: Line) -> list[Block]:
    blocks = [(task.id,) for task in line.tasks]
    for first, second in {pair for chain in line.rules.adjacent for pair in pairwise(chain.tasks)}:
        front = next(block for block in blocks if block[-1] == first)
        back = next(block for block in blocks if block[0] == second)
        blocks = [block for block in blocks if block not in (front, back)] + [front + back]
    return sorted(blocks)


def subsets(blocks: list[Block]) -> Iterator[tuple[Block, ...]]:
    for count in range(1, len(blocks) + 1):
        yield from combinations(blocks, count)


def partitions(blocks: tuple[Block, ...], most_parts: int) -> Iterator[list[list[Block]]]:
    if not blocks:
        yield []
        return
    for parts in partitions(blocks[1:], most_parts):
        for joined in parts:
            yield [[blocks[0], *part] if part is joined else part for part in parts]
        if len(parts) < most_parts:
            yield [[blocks[0]], *parts]


def _weighted(line: Line, task: Task) -> tuple[int, int]:
    share = exact(task.proportion) if task.HasField("proportion") else Fraction(1)
    duration = share * exact(task.duration)
    if task.model_durations:
        total = sum(exact(model.demand) for model in line.models)
        built = [(exact(m.demand) / total, task.model_durations.get(m.id, 0)) for m in line.models]
        duration = sum(part * exact(time) for part, time in built)
        share = sum(part for part, time in built if time)
    return millionths(duration), millionths(share * exact(task.ergonomic_score))


def exact(value: float) -> Fraction:
    return Fraction(str(value))


def millionths(value: Fraction) -> int:
    return round(value * 1_000_000)
