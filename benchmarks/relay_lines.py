"""Generates the `relays` suite: crews whose long tasks hand over to each other within a cycle.

Each line is built around a balance. Most of its hand-overs leave no slack, so what is hard here is
the schedule inside a station and not the packing.
"""

from itertools import pairwise
from random import Random
from typing import NamedTuple

from taktline.v1.line_pb2 import Line

CYCLE = 600
PLACES = 4
IDLE = 0.06
"""The most of a cycle that a worker of the built-in balance has nothing to do."""


class _RelayTask(NamedTuple):
    id: str
    start: int
    end: int
    zone: int


class RelayKind(NamedTuple):
    """The size and the tightness of a family of generated lines."""

    name: str
    stations: int
    spare: int
    """Stations that the built-in balance uses, and empty ones after them."""
    zones: int
    pinned: float
    """The share of tasks that are eligible at one station alone."""


TIGHT = RelayKind("tight", stations=150, spare=0, zones=8, pinned=0.0)
KINDS = (
    RelayKind("roomy", stations=150, spare=30, zones=8, pinned=0.0),
    RelayKind("pinned", stations=80, spare=0, zones=5, pinned=0.7),
    TIGHT,
)


def relay_line(kind: RelayKind, seed: int) -> tuple[Line, int]:
    """A line, and the workers of the balance that it was built around."""
    name = f"relay-{kind.name}-{seed}"
    random = Random(name)
    line = Line(name=name, cycle_time=CYCLE, max_workers_per_station=PLACES)
    for number in range(1, kind.stations + kind.spare + 1):
        line.stations.add(id=f"S{number}")
    upstream: list[_RelayTask] = []
    workers = 0
    for number in range(1, kind.stations + 1):
        crew = random.randint(2, PLACES)
        workers += crew
        jobs = _schedule(crew, kind.zones, len(line.tasks), random)
        for job in random.sample(jobs, len(jobs)):
            done = [*upstream, *(other for other in jobs if other.end <= job.start)][-6:]
            line.tasks.add(
                id=job.id,
                duration=job.end - job.start,
                zone=f"Z{job.zone}",
                eligible_stations=[f"S{number}"] if random.random() < kind.pinned else [],
                predecessors=[each.id for each in random.sample(done, min(2, len(done)))],
            )
        upstream = jobs
    return line, workers


def _schedule(crew: int, zones: int, named: int, random: Random) -> list[_RelayTask]:
    """One station's jobs, in order of their ends. Jobs that overlap have different zones."""
    jobs: list[_RelayTask] = []
    for _ in range(crew):
        end = round(CYCLE * (1 - IDLE * random.random()))
        cuts = [0, *sorted(random.sample(range(1, end), random.randint(2, 4))), end]
        for start, stop in pairwise(cuts):
            busy = {job.zone for job in jobs if job.start < stop and start < job.end}
            zone = random.choice([z for z in range(zones) if z not in busy] or [max(busy) + 1])
            jobs.append(_RelayTask(f"T{named + len(jobs) + 1}", start, stop, zone))
    return sorted(jobs, key=lambda job: job.end)
