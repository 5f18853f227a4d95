"""The fewest workers of a tiny line, by trying everything. It shares no code with the product."""

import math
from collections.abc import Iterator
from copy import copy
from fractions import Fraction
from functools import cache
from itertools import combinations, pairwise, permutations, product

from conditions import listed, raw_time

from taktline.v1.line_pb2 import Line, Task

Block = tuple[str, ...]
Tasks = frozenset[str]


def fewest_workers(line: Line) -> int | None:
    """None if the line cannot be balanced."""
    fewest = Enumeration(line).fewest()
    return None if fewest == math.inf else int(fewest)


def has_floor_rules(line: Line) -> bool:
    """Whether it has any field of rules 12 to 15."""
    copies = any(each.max_copies > 1 for each in (line, *line.stations))
    return bool(line.walks or line.setups or copies or line.places or line.rules.simultaneous)


def has_later_rules(line: Line) -> bool:
    """Whether it has any field of rules 18 to 21."""
    has_machines = any(task.machine_time for task in line.tasks)
    return bool(has_machines or line.u_shaped or line.people or line.safety_deviations)


def remembered(method):
    """Keeps results in the object. A `cache` for each of many objects is slow to make."""

    def recall(self, *arguments):
        if (key := (method, *arguments)) not in self._memory:
            self._memory[key] = method(self, *arguments)
        return self._memory[key]

    return recall


class Enumeration:
    """A crew is a list with the blocks of each worker. A station is None on a line with none."""

    def __init__(self, line: Line) -> None:
        self.line = line
        self.tasks = {task.id: task for task in line.tasks}
        self.duration, self.score = {}, {}
        for task in line.tasks:
            self.duration[task.id], self.score[task.id] = _weighted(line, task)
        self.cycle = ticks(line.cycle_time)
        self.shared = {zone for group in line.rules.shared_zones for zone in group.zones}
        self.blocks = _blocks(line)
        self.block_of = {task: block for block in self.blocks for task in block}
        self.has_rounds = bool(line.walks or line.setups or line.crossing_time)
        self.people = {person.id: person for person in line.people if not person.absent}
        self.weighted, self.back, self.team = self.duration, frozenset(), {}
        self.own_time, self.under = cache(self._own_time), cache(self._under)
        self._like_score = cache(self._weighted_as_score)
        self._ways, self._able_teams = cache(self._between), cache(self._teams_of_worker)
        self.joint = [p for group in line.rules.simultaneous for p in combinations(group.tasks, 2)]
        self._time_blocks()

    def _time_blocks(self):
        self.offset, self.length, self.alone = {}, {}, {}
        for block in self.blocks:
            self.offset[block[0]] = 0
            for one, other in pairwise(block):
                self.offset[other] = self._end(one) + self.between(one, other)
            self.length[block] = self._end(block[-1])
            round_trip = self.length[block] + self.between(block[-1], block[0], True)
            runs = (self.duration[t] + self._like_score(t, "machine_time") for t in block)
            self.alone[block] = max(round_trip + self.margin(block), *runs)
        self._memory = {}

    def _under(self, back, teams):
        """The rules with some blocks on the way back, and with a team for each of some blocks."""
        rules = copy(self)
        rules.back = frozenset(task for block in back for task in block)
        rules.team = {task: team for block, team in teams for task in block}
        times = {t: max(self.own_time(p, t) for p in team) for t, team in rules.team.items()}
        rules.duration = self.weighted | times
        rules._time_blocks()
        return rules

    def _own_time(self, name, task):
        person, given = self.people[name], self.tasks[task]
        if task in person.excluded_tasks:
            return None
        if task in person.durations:
            own = Task(duration=person.durations[task], when=given.when)
            if given.HasField("proportion"):
                own.proportion = given.proportion
            return _weighted(self.line, own)[0]
        if given.skill and given.skill not in person.skills:
            return None
        figure = person.skills[given.skill] if given.skill else 1
        return math.ceil(self.weighted[task] / exact(person.pace or 1) / exact(figure))

    def _weighted_as_score(self, task, field):
        scored = Task()
        scored.CopyFrom(self.tasks[task])
        scored.ergonomic_score = getattr(scored, field)
        return _weighted(self.line, scored)[1] if scored.ergonomic_score else 0

    def margin(self, tasks) -> int:
        if not self.line.safety_deviations:
            return 0
        deviations = (
            self._like_score(task, "deviation")
            if self.tasks[task].HasField("deviation")
            else round(self.duration[task] * exact(self.line.variation))
            for task in tasks
        )
        square = math.ceil(exact(self.line.safety_deviations) ** 2 * sum(d * d for d in deviations))
        return square and math.isqrt(square - 1) + 1

    def between(self, first: str, second: str, returning: bool = False) -> int:
        crosses = (first in self.back) != (second in self.back)
        crossing = ticks(self.line.crossing_time) if crosses else 0
        return self._ways(first, second, returning) + crossing

    def fewest(self) -> float:
        """Station by station, the fewest workers that get each set of tasks done."""
        best = {(frozenset(), frozenset()): 0}
        crews = cache(lambda *load: {(people, count) for people, count, *_ in self.crews(*load)})
        for name in [each.id for each in self.line.stations] or [""] * len(self.blocks):
            for (done, busy), workers in list(best.items()):
                for here, blocks, back in self.loads(done, name):
                    if workers + 1 >= best.get((done | here, busy), math.inf):
                        continue
                    for people, count in crews(blocks, back, name):
                        key = done | here, busy | people
                        if busy.isdisjoint(people) and workers + count < best.get(key, math.inf):
                            best[key] = workers + count
        whole = (workers for (done, _), workers in best.items() if len(done) == len(self.tasks))
        return min(whole, default=math.inf)

    def station(self, name):
        return next((each for each in self.line.stations if each.id == name), None)

    def loads(self, done, name):
        """The tasks and blocks that a station can do next, with those that are on the way back."""
        for blocks in subsets([block for block in self.blocks if block[0] not in done]):
            here = frozenset(task for block in blocks for task in block)
            for back in [(), *(subsets(blocks) if self.line.u_shaped else ())]:
                rules = self.under(back, ()) if back else self
                if rules.may_share_station(here, done, self.station(name)):
                    yield here, blocks, back

    def crews(self, blocks, back, name, fewest_only=True):
        """Each way to man a station: the people, the workers, the crew, and the rules for it."""
        station, found = self.station(name), False
        for crew in sorted(partitions(blocks, self.places(station)), key=len):
            for teams in self._teams(crew, station):
                staffed = tuple(
                    (block, team) for own, team in zip(crew, teams, strict=False) for block in own
                )
                rules = self.under(back, staffed) if back or staffed else self
                if rules.is_crew(blocks, crew):
                    copies = rules.copies(block[0] for block in blocks)
                    yield frozenset().union(*teams), len(crew) * copies, crew, rules
                    found = True
            if found and fewest_only and not self.line.people:
                return

    def _teams(self, crew, station):
        """A team for each worker, of as many people as the station then has copies."""
        if not self.line.people:
            yield ()
        for size in range(1, self.max_copies(station) + 1) if self.line.people else ():
            able = (self._able_teams(tuple(own), size, station and station.id) for own in crew)
            for chosen in product(*able):
                teams, copies = zip(*chosen, strict=True)
                if max(copies) == size and len(set().union(*teams)) == size * len(crew):
                    yield teams

    def _teams_of_worker(self, blocks, size, station_name):
        """Each team that can do these blocks, with the copies that it needs for them."""
        tasks, found = frozenset(task for block in blocks for task in block), []
        names = (n for n in self.people if self.suits(n, blocks, self.station(station_name)))
        for team in combinations(names, size):
            rules = self.under((), tuple((block, team) for block in blocks))
            if rules.may_do(tasks, size):
                found.append((team, rules.copies(tasks)))
        return found

    def suits(self, name, blocks, station) -> bool:
        eligible = self.people[name].eligible_stations
        may_stand = not eligible or station.id in eligible
        return may_stand and all(self.own_time(name, t) is not None for b in blocks for t in b)

    def places(self, station) -> int:
        """How many workers the station may have."""
        if station and station.HasField("max_workers"):
            return station.max_workers
        if self.line.HasField("max_workers_per_station"):
            return self.line.max_workers_per_station
        return len(self.line.places) or 1

    def max_copies(self, station) -> int:
        return (station and station.max_copies) or self.line.max_copies or 1

    def copies(self, tasks) -> int:
        """Of a station with these tasks."""
        return max(1, *(-(-self.alone[self.block_of[task]] // self.cycle) for task in tasks))

    def numberings(self, crew, places: int) -> Iterator[tuple[int, ...]]:
        """The numbers that the workers can have at a station with so many places."""
        for numbers in permutations(range(1, (len(self.line.places) or places) + 1), len(crew)):
            if all(map(self.reaches, numbers, crew)):
                yield numbers

    def reaches(self, number: int, blocks) -> bool:
        zones = self.line.places[number - 1].zones if self.line.places else ()
        return not zones or all(self._zones(block) <= set(zones) for block in blocks)

    def may_share_station(self, here, done, station) -> bool:
        out, back = here - self.back, here & self.back
        for task in self.tasks.values() if back else ():
            if task.id not in done | back and not back.isdisjoint(task.predecessors):
                return False
        if any((one in back) != (other in back) for one, other in self.joint):
            return False
        for task in (self.tasks[name] for name in here):
            if task.id in out and not all(
                each in out or each in done for each in task.predecessors
            ):
                return False
            if task.tools and not set(task.tools) <= set(station.tools):
                return False
            if task.eligible_stations and station.id not in task.eligible_stations:
                return False
        for name, most in {
            **self.line.station_limits,
            **(station.limits if station else {}),
        }.items():
            used = (ticks(self.tasks[task].uses.get(name, 0)) for task in here)
            if sum(used) > ticks(most):
                return False
        rules = self.line.rules
        together = [*rules.same_station, *rules.same_worker, *rules.simultaneous]
        if not self.line.people and self.copies(here) > self.max_copies(station):
            return False
        return _keeps(here, together, rules.different_stations)

    def is_crew(self, blocks: tuple[Block, ...], crew: list[list[Block]]) -> bool:
        return self._can_share_out(blocks, tuple(map(tuple, crew)))

    @remembered
    def _can_share_out(self, blocks, crew) -> bool:
        copies = self.copies(block[0] for block in blocks)
        return (
            all(self.may_do(frozenset(t for block in own for t in block), copies) for own in crew)
            and any(self.numberings(crew, len(crew)))
            and any(self.schedules(blocks, crew))
        )

    @remembered
    def may_do(self, tasks: Tasks, copies: int = 1) -> bool:
        line = self.line
        zones = self._zones(tasks)
        strain = sum(self.score[task] for task in tasks)
        team = [self.people[name] for name in self.team.get(min(tasks), ())]
        owners = [each if each.HasField("ergonomic_limit") else line for each in team or [line]]
        limits = [
            exact(each.ergonomic_limit) for each in owners if each.HasField("ergonomic_limit")
        ]
        machines = len({self.tasks[task].machine for task in tasks} - {""})
        return (
            sum(self.duration[task] for task in tasks) + self.margin(tasks) <= self.cycle * copies
            and all(strain <= millionths(limit) * copies for limit in limits)
            and (
                machines <= line.max_machines_per_worker
                or not line.HasField("max_machines_per_worker")
            )
            and all(len(zones & set(group.zones)) < 2 for group in line.rules.incompatible_zones)
            and _keeps(tasks, line.rules.same_worker, line.rules.different_workers)
            and _keeps(tasks, (), line.rules.simultaneous)
        )

    def can_schedule(self, blocks: tuple[Block, ...], crew: list[list[Block]]) -> bool:
        return any(self.schedules(blocks, crew))

    def schedules(self, blocks, crew) -> Iterator[dict[Block, int]]:
        """The earliest starts for each order that works, with each worker's blocks in that order.

        It tries every round of every worker, and both orders of two blocks that must not overlap.
        A wait (a, b, time) says that b starts at least that long after a starts.
        """
        time = self.cycle * self.copies(block[0] for block in blocks)
        if (waits := self.fixed_waits(blocks)) is None:
            return
        rivals = self.rivals(blocks, crew)
        choices = [self._rounds(tuple(own), time) if self.has_rounds else [own] for own in crew]
        for rounds in product(*choices):
            walks = [wait for order in rounds for wait in self.round_waits(order, time)]
            in_turn = [block for order in rounds for block in order]
            yield from self._ordered(in_turn, waits + walks, rivals, time)

    def fixed_waits(self, blocks):
        """Those of predecessors and simultaneous tasks. None if a chain is in the wrong order."""
        waits = []
        for block in blocks:
            for task in block:
                for before in self.tasks[task].predecessors:
                    if (other := self.block_of[before]) == block:
                        if self._end(before) > self.offset[task]:
                            return None
                    elif other in blocks and (before in self.back) == (task in self.back):
                        waits.append((other, block, self.length[other]))
        for pair in self.joint:
            for one, other in (pair, pair[::-1]):
                ends = self.block_of[one], self.block_of[other]
                if ends[0] in blocks and ends[1] in blocks:
                    waits.append((*ends, self.offset[one] - self.offset[other]))
        return waits

    def rivals(self, blocks, crew) -> list[tuple[Block, Block]]:
        """The pairs of blocks that must not overlap."""
        worker = {block: number for number, own in enumerate(crew) for block in own}
        partners = [{self.block_of[one], self.block_of[other]} for one, other in self.joint]
        return [
            (one, other)
            for one, other in combinations(filter(self.length.get, blocks), 2)
            if worker[one] == worker[other]
            or (
                self._zones(one) & self._zones(other) - self.shared
                and {one, other} not in partners
                and (one[0] in self.back) == (other[0] in self.back)
            )
        ]

    def round_waits(self, order, time: int):
        """From each of a worker's blocks to the next, and from the last to the next workpiece."""
        if not self.has_rounds:
            return []
        last, first = order[-1], order[0]
        waits = [(a, b, self.length[a] + self.between(a[-1], b[0])) for a, b in pairwise(order)]
        back = self.length[last] + self.between(last[-1], first[0], True)
        return [*waits, (last, first, back - time)]

    @remembered
    def _rounds(self, blocks, time):
        orders = permutations(blocks)
        margin = self.margin([task for block in blocks for task in block])
        return [o for o in orders if sum(wait[2] for wait in self.round_waits(o, time)) <= -margin]

    def _ordered(self, blocks, waits, rivals, time):
        if not (start := self._earliest(blocks, waits, time)):
            return
        for pair in rivals:
            if self.overlap(*pair, start):
                for one, other in (pair, pair[::-1]):
                    wait = one, other, self.length[one]
                    yield from self._ordered(blocks, [*waits, wait], rivals, time)
                return
        yield start

    def overlap(self, one: Block, other: Block, start) -> bool:
        return -self.length[other] < start[other] - start[one] < self.length[one]

    def _earliest(self, blocks, waits, time):
        """None unless the earliest starts settle, with every end inside the station's time."""
        start = dict.fromkeys(blocks, 0)
        for _, (before, after, wait) in product(blocks, waits):
            start[after] = max(start[after], start[before] + wait)
        settled = all(start[after] >= start[before] + wait for before, after, wait in waits)
        inside = all(start[block] + self.length[block] <= time for block in blocks)
        return start if settled and inside else None

    def _between(self, first: str, second: str, returning: bool = False) -> int:
        zones = self.tasks[first].zone, self.tasks[second].zone
        walks = _listed(self.line.walks, zones) or _listed(self.line.walks, zones[::-1])
        return sum(
            ticks(e.return_time if returning and e.HasField("return_time") else e.time)
            for e in walks + _listed(self.line.setups, (first, second))
        )

    def _end(self, task: str) -> int:
        """From the start of its block."""
        return self.offset[task] + self.duration[task]

    def _zones(self, tasks) -> set[str]:
        return {self.tasks[task].zone for task in tasks} - {""}


def _listed(entries, ends):
    return [each for each in entries if (each.origin, each.destination) == ends]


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
    if line.orders and (task.when or task.model_durations):
        times = [raw_time(task, order) for order in listed(line)]
        duration = sum(exact(time or 0) for time in times) / len(times)
        share = Fraction(len(times) - times.count(None), len(times))
    elif task.model_durations:
        total = sum(exact(model.demand) for model in line.models)
        built = [(exact(m.demand) / total, task.model_durations.get(m.id, 0)) for m in line.models]
        duration = sum(part * exact(time) for part, time in built)
        share = sum(part for part, time in built if time)
    return millionths(duration), millionths(share * exact(task.ergonomic_score))


@cache
def exact(value: float) -> Fraction:
    return Fraction(str(value))


@cache
def ticks(value: float) -> int:
    return millionths(exact(value))


def millionths(value: Fraction) -> int:
    return round(value * 1_000_000)
