"""Reads each station's work out of a balance that may break any rule, and writes it back."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from copy import copy
from fractions import Fraction
from itertools import accumulate, pairwise, permutations

from taktline.model import weights
from taktline.model.graph import components
from taktline.model.rules import rules_of
from taktline.model.rules.reach import Reach
from taktline.model.station_work import Bundle, StationBlock, StationWork
from taktline.model.timetable import exact
from taktline.model.timing import Schedule, Timing, Way
from taktline.model.valid_line import ValidLine
from taktline.v1.solution_pb2 import Assignment

_KindBits = dict[int, dict[str, int]]
"""For each limit on kinds that a station's tasks come under, the bit of each kind."""


class WorkReader:
    """Reads the work of any station, and looks up only once what all of them need."""

    def __init__(self, line: ValidLine) -> None:
        self._line = line
        self._reach = Reach(line)
        self._predecessors = defaultdict(list)
        for before, after in line.precedences:
            self._predecessors[after].append(before)
        self._position = {task: k for chain in line.chains for k, task in enumerate(chain)}
        rules = line.message.rules
        self._ties = defaultdict(list)
        for number, group in enumerate([*line.chains, *(g.tasks for g in rules.same_worker)]):
            for task in group:
                self._ties[task].append(number)
        self._partners = defaultdict(list)
        for together in rules.simultaneous:
            for one, other in permutations(together.tasks, 2):
                self._partners[one].append(other)
        self._limits = [limit for rule in rules_of(line) for limit in rule.kind_limits()]
        self._kinds = defaultdict(list)
        for number, limit in enumerate(self._limits):
            for task, kind in limit.kind_of.items():
                self._kinds[task].append((number, kind))

    def under(self, assignments: Sequence[Assignment]) -> "WorkReader":
        """A reader with the times and the legs that these assignments give their tasks."""
        reader = copy(self)
        reader._line = self._line.under(assignments)
        return reader

    def read(self, station: str, assignments: Sequence[Assignment]) -> StationWork:
        """The work of a station that has these assignments, each of another task of the line."""
        line, given = self._line, {each.task: each for each in assignments}
        tasks, named = list(given), len(line.message.places)
        needed = max(line.copies_needed.get(task, 1) for task in tasks)
        copies = max(1, min(needed, line.max_copies(station)))
        strain_limit, bits = (line.ergonomic_limit or 0) * copies, self._kind_bits(tasks)
        bundles = [self._bundle(*group, strain_limit, bits) for group in self._groups(given)]
        # That a station is closed is fault enough. Its work is still worth drawing.
        places = line.places(station) or len(bundles)
        places = max(min(places, named or places), sum(bool(each.worker) for each in bundles))
        blocks, waits, loops = self._ordered(list(self._blocks(bundles, tasks)))
        timing = self._timing(blocks, waits, loops)
        stuck = next((loop for loop in loops if any(timing.durations[each] for each in loop)), [])
        return StationWork(
            station=station,
            places=places,
            has_named_places=bool(named),
            copies=copies,
            time=line.cycle * copies,
            strain_limit=strain_limit or 1,
            kind_limits=[
                (sum(own.values()), most)
                for k, own in bits.items()
                if len(own) > (most := self._limits[k].most)
            ],
            blocks=blocks,
            bundles=bundles,
            timing=timing,
            pins=dict(self._pins(blocks, given)),
            deadlock=[task for block in stuck for task in blocks[block].tasks],
        )

    def write(self, work: StationWork, schedule: Schedule) -> Iterator[Assignment]:
        """The assignments of a schedule, by worker and in the order of work."""
        line = self._line
        for worker, own in sorted(schedule.rounds.items()):
            for block in own:
                tasks = work.blocks[block].tasks
                for task, offset in zip(tasks, _offsets(line, tasks), strict=True):
                    start = schedule.starts[block] + offset
                    end = weights.number(start + line.duration[task])
                    yield Assignment(
                        task=task,
                        station=work.station,
                        worker=worker,
                        start=weights.number(start),
                        end=end,
                        return_leg=task in line.returning,
                    )

    def _groups(self, given: dict[str, Assignment]) -> Iterator[tuple[int, list[str]]]:
        """The worker and the tasks of each bundle."""
        manned = defaultdict(list)
        for tied in self._tied(list(given)):
            if not (worker := next(filter(None, (given[task].worker for task in tied)), 0)):
                yield 0, tied
                continue
            for task in tied:
                manned[given[task].worker or worker].append(task)
        yield from manned.items()

    def _tied(self, tasks: list[str]) -> list[list[str]]:
        groups = defaultdict(list)
        for number, task in enumerate(tasks):
            for group in self._ties.get(task, ()):
                groups[group].append(number)
        if not groups:
            return [[task] for task in tasks]
        arcs: list[list[int]] = [[] for _ in tasks]
        for numbers in groups.values():
            for one, other in pairwise([*numbers, numbers[0]]):
                arcs[one].append(other)
        return [[tasks[number] for number in tied] for tied in components(arcs)]

    def _kind_bits(self, tasks: list[str]) -> _KindBits:
        bits: _KindBits = defaultdict(dict)
        kinds = dict.fromkeys(pair for task in tasks for pair in self._kinds.get(task, ()))
        for position, (limit, kind) in enumerate(kinds):
            bits[limit][kind] = 1 << position
        return bits

    def _bundle(self, worker: int, tasks: list[str], most: int, bits: _KindBits) -> Bundle:
        line, load, strain, kinds = self._line, 0, 0, 0
        for task in tasks:
            load, strain = load + line.duration[task], strain + line.score[task]
            for limit, kind in self._kinds.get(task, ()):
                if (kinds & sum(bits[limit].values())).bit_count() < self._limits[limit].most:
                    kinds |= bits[limit][kind]
        reach = [worker] if worker else self._places_for(tasks)
        square = Fraction(0)
        if line.message.safety_deviations:
            square = line.margins.square(map(line.deviation.__getitem__, tasks))
        return Bundle(worker, tasks, load, min(strain, most), kinds, reach, square)

    def _places_for(self, tasks: list[str]) -> list[int]:
        """Where no named place reaches all the tasks, any takes them, and the checker says so."""
        places = set.intersection(*(set(self._reach.places_for(task)) for task in tasks))
        return [place + 1 for place in sorted(places) or range(len(self._line.message.places))]

    def _blocks(self, bundles: list[Bundle], tasks: list[str]) -> Iterator[StationBlock]:
        row = {task: row for row, task in enumerate(tasks)}
        chains = defaultdict(list)
        for number, bundle in enumerate(bundles):
            for task in bundle.tasks:
                chains[number, self._line.head.get(task, task)].append(task)
        for (number, _), chain in chains.items():
            chain.sort(key=lambda task: self._position.get(task, 0))
            yield StationBlock(chain, number, row[chain[0]])

    def _ordered(
        self, blocks: list[StationBlock]
    ) -> tuple[list[StationBlock], list[list[int]], list[list[int]]]:
        """The blocks in an order of precedence, their waits, and the loops among the waits.

        Blocks of length 0 may wait for each other. They start together if each has all their waits.
        """
        block_of = {task: number for number, block in enumerate(blocks) for task in block.tasks}
        back = self._line.returning
        before = [
            [
                block_of[other]
                for task in block.tasks
                for other in self._predecessors[task]
                if other in block_of and (other in back) == (task in back)
            ]
            for block in blocks
        ]
        knots = components(before)[::-1]
        rank = {block: k for k, block in enumerate(block for knot in knots for block in knot)}
        knot_of = {block: knot for knot in knots for block in knot}
        waits = []
        for knot in knots:
            outside = {mate for block in knot for other in before[block] for mate in knot_of[other]}
            waits += [sorted(rank[block] for block in outside.difference(knot))] * len(knot)
        loops = [[rank[block] for block in knot] for knot in knots if len(knot) > 1]
        return [blocks[block] for block in rank], waits, loops

    def _timing(
        self, blocks: list[StationBlock], waits: list[list[int]], loops: list[list[int]]
    ) -> Timing:
        line, together = self._line, list(self._simultaneous(blocks))
        joints: dict[int, dict[int, int]] = defaultdict(dict)
        for one, other, lag in together:
            joints[other][one] = max(lag, joints[other].get(one, lag))
        for loop in loops if together or line.has_transitions else ():
            for one, other in pairwise([*loop, loop[0]]):
                joints[one][other] = max(0, joints[one].get(other, 0))
        chains = [block.tasks for block in blocks]
        return Timing(
            durations=[_offsets(line, chain)[-1] + line.duration[chain[-1]] for chain in chains],
            zones=[
                [
                    (zone, chain[0] in line.returning)
                    for zone in sorted(
                        {line.zone.get(task, "") for task in chain} - line.shared_zones - {""}
                    )
                ]
                for chain in chains
            ],
            waits=waits,
            way=_way_between(line, chains) if line.has_transitions else None,
            joints=joints,
            partners={(one, other) for one, other, _ in together},
        )

    def _simultaneous(self, blocks: list[StationBlock]) -> Iterator[tuple[int, int, int]]:
        """Each two blocks with simultaneous tasks, and how much later the second must start.

        Two such tasks in one bundle are left to the checker.
        """
        place = {
            task: (number, block.bundle, _offsets(self._line, block.tasks)[position])
            for number, block in enumerate(blocks)
            for position, task in enumerate(block.tasks)
            if task in self._partners
        }
        for task, (block, bundle, offset) in place.items():
            for other in self._partners[task]:
                if other in place and place[other][1] != bundle:
                    yield block, place[other][0], offset - place[other][2]

    def _pins(
        self, blocks: list[StationBlock], given: dict[str, Assignment]
    ) -> Iterator[tuple[int, int]]:
        for block, (tasks, _, _) in enumerate(blocks):
            for position, each in enumerate(map(given.__getitem__, tasks)):
                if each.HasField("start") and (start := exact(each.start)) is not None:
                    yield block, start - _offsets(self._line, tasks)[position]
                    break


def _offsets(line: ValidLine, tasks: Sequence[str]) -> list[int]:
    """How long after the first of these tasks each one starts, when they are done back to back."""
    if len(tasks) == 1:
        return [0]
    steps = (line.duration[one] + line.between(one, other) for one, other in pairwise(tasks))
    return list(accumulate(steps, initial=0))


def _way_between(line: ValidLine, chains: list[list[str]]) -> Way:
    return lambda one, other, returning: line.between(chains[one][-1], chains[other][0], returning)
