"""Seeded tiny lines with walks, setups, copies, named places and simultaneous tasks."""

from itertools import permutations, product
from random import Random

from enumeration import fewest_workers
from random_lines import ZONES, random_line, simple_line

from taktline.v1.line_pb2 import Line

WAY_TIMES = (0, 0, 0.5, 1, 1, 1, 2, 3, 6)
"""So far apart that a detour is often shorter than the direct way."""


def floor_line(seed: int, most_tasks: int = 5) -> Line:
    """A well-formed line with one or more of rules 12 to 15."""
    random = Random(f"floor {seed}")
    line = (random_line if random.random() < 0.6 else simple_line)(seed, most_tasks)
    add_floor_rules(line, random)
    return line


def add_floor_rules(line: Line, random: Random) -> None:
    """Draws again, a few times, where the rules leave no balance. Such lines test the least."""
    for _ in range(random.choice([1, 3, 6])):
        drawn = Line()
        drawn.CopyFrom(line)
        _draw_rules(drawn, random)
        if fewest_workers(drawn):
            break
    line.CopyFrom(drawn)


def _draw_rules(line, random):
    if not any(task.zone for task in line.tasks) and random.random() < 0.8:
        for task in line.tasks:
            task.zone = random.choice(["", *ZONES])
    if random.random() < 0.2:
        _set_duration(random.choice(line.tasks), 0)
    names = [task.id for task in line.tasks]
    if not line.rules.adjacent and random.random() < 0.25:
        first, second = random.sample(list(line.tasks), 2)
        pair = [first.id, second.id]
        line.rules.adjacent.add(tasks=pair[::-1] if second.id in first.predecessors else pair)
    additions = [_add_walks, _add_setups, _add_copies, _add_places, _add_simultaneous]
    chosen = random.sample(additions, random.choice([1, 1, 1, 2, 2, 2, 3, 3, 4, 5]))
    for add in filter(chosen.__contains__, additions):
        add(line, names, random)


def _add_walks(line, names, random):
    _add_ways(line.walks, ["", *ZONES], random)


def _add_setups(line, names, random):
    _add_ways(line.setups, names, random)


def _add_ways(entries, ends, random):
    pairs = list(product(ends, ends))
    for origin, destination in random.sample(pairs, random.randint(1, len(pairs))):
        if origin == destination and entries and random.random() < 0.6:
            continue
        entry = entries.add(origin=origin, destination=destination, time=random.choice(WAY_TIMES))
        if random.random() < 0.35:
            entry.return_time = random.choice(WAY_TIMES)
            if random.random() < 0.2:
                entry.ClearField("time")


def _add_copies(line, names, random):
    if not line.stations or random.random() < 0.8:
        line.max_copies = random.choice([2, 2, 3])
    for station in line.stations:
        if random.random() < (0.3 if line.max_copies else 0.7):
            station.max_copies = random.choice([1, 2, 3])
    for task in random.sample(list(line.tasks), random.choice([0, 1, 1, 1, 2])):
        _set_duration(task, round(line.cycle_time * random.choice([1.1, 1.2, 1.5, 1.5, 2, 2.3])))
        task.ergonomic_score *= random.choice([1, 2, 3])


def _add_places(line, names, random):
    for number in range(random.choice([1, 2, 2, 2, 2, 3, 3, 3])):
        line.places.add(id=f"P{number}", zones=random.sample(ZONES, random.choice([0, 1, 1, 2])))
    for zone in ZONES:
        reached = any(zone in place.zones or not place.zones for place in line.places)
        if not reached and random.random() < 0.9:
            random.choice(line.places).zones.append(zone)
    if random.random() < 0.5:
        line.ClearField("max_workers_per_station")


def _add_simultaneous(line, names, random):
    """Most groups get the room and the freedom that they need, or few lines could be balanced."""
    for _ in range(random.choice([1, 1, 1, 2])):
        size = random.choice([2, 2, 2, 2, 2, 3])
        for _ in range(random.choice([1, 20, 20, 20])):
            group = random.sample(names, size)
            if not _are_tied(line, group):
                break
        line.rules.simultaneous.add(tasks=group)
        if random.random() < 0.95:
            line.max_workers_per_station = max(size, line.max_workers_per_station)


def _are_tied(line, group):
    before = {task.id: set(task.predecessors) for task in line.tasks}
    for _, own in product(line.tasks, before.values()):
        own.update(*[before[name] for name in own])
    rules = line.rules
    ties = [*rules.adjacent, *rules.same_worker, *rules.different_stations]
    return any(before[name].intersection(group) for name in group) or any(
        len(set(tie.tasks).intersection(group)) > 1 for tie in ties
    )


def _set_duration(task, duration):
    task.ClearField("model_durations")
    task.ClearField("proportion")
    task.duration = duration


def line_with_setups(seed, count, density=0.3):
    random = Random(seed)
    line = Line(cycle_time=20, max_workers_per_station=1)
    for k in range(count):
        before = [str(j) for j in range(k) if random.random() < density]
        line.tasks.add(id=str(k), duration=random.randint(0, 10), predecessors=before)
    for origin, destination in permutations(map(str, range(count)), 2):
        time, back = random.randint(0, 6), random.randint(0, 6)
        line.setups.add(origin=origin, destination=destination, time=time, return_time=back)
    return line
