"""Random valid balances of a tiny line. It shares no code with the product."""

from itertools import islice

from enumeration import Enumeration, partitions, subsets

from taktline.v1.solution_pb2 import Balance


def random_balance(line, random):
    """With workers and times, listed in the order of work. None if the line has no balance."""
    rules = Enumeration(line)
    stations = list(line.stations) or [None] * len(rules.blocks)
    spread = random.choice([1, 1, 2])
    dead_ends = set()

    def from_here(position, done):
        if len(done) == len(rules.tasks):
            return []
        if position == len(stations) or (position, done) in dead_ends:
            return None
        station = stations[position]
        name = station.id if station else str(spread * (position + 1))
        loads = [*subsets([block for block in rules.blocks if block[0] not in done])]
        loads += [()] * bool(station)
        for blocks in sorted(loads, key=lambda load: -random.random() * (1 + len(load))):
            here = frozenset(task for block in blocks for task in block)
            if blocks and not rules.may_share_station(here, done, station):
                continue
            own = _assignments(rules, blocks, rules.places(station), random) if blocks else []
            if own is not None and (rest := from_here(position + 1, done | here)) is not None:
                return [each | {"station": name} for each in own] + rest
        dead_ends.add((position, done))
        return None

    assignments = from_here(0, frozenset())
    return Balance(assignments=assignments) if assignments else None


def _assignments(rules, blocks, places, random):
    crews = [crew for crew in partitions(blocks, places) if rules.is_crew(blocks, crew)]
    if not crews:
        return None
    crew = random.choice(crews)
    numbers = random.choice(list(rules.numberings(crew, places)))
    worker = {block: number for number, own in zip(numbers, crew, strict=True) for block in own}
    starts = random.choice(list(islice(rules.schedules(blocks, crew), 6)))
    return [
        {
            "task": task,
            "worker": worker[block],
            "start": (start + rules.offset[task]) / 1e6,
            "end": (start + rules.offset[task] + rules.duration[task]) / 1e6,
        }
        for block, start in starts.items()
        for task in block
    ]


def slightly_changed(balance, random):
    """A copy with one small change, which may or may not break a rule."""
    rows = list(Balance(assignments=balance.assignments).assignments)
    one, other = random.sample(rows, 2)
    change = random.choice(["shift", "shift", "start", "worker", "seat", "station", "listing"])
    if change in ("shift", "start"):
        step = random.choice([-2, -1, -0.5, -1e-6, 1e-6, 0.5, 1, 2, 5])
        step = random.choice([other.start, other.end]) - one.start if change == "start" else step
        one.start, one.end = round(one.start + step, 6), round(one.end + step, 6)
    if change in ("worker", "seat"):
        one.worker = random.randint(1, 3) if change == "worker" else other.worker
    if change in ("station", "seat"):
        one.station = other.station
    if change == "listing":
        random.shuffle(rows)
    return Balance(assignments=rows)
