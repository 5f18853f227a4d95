"""What a line asks of any balance, looked up once for the checker, in the line's own ids."""

import re
from itertools import pairwise

from taktline.model.weights import ticks, weigh
from taktline.v1.line_pb2 import Line, Station

_STATION_NUMBER = re.compile(r"[1-9][0-9]{0,99}")


class Requirements:
    """Takes a line that has been validated. Times and scores are in ticks."""

    def __init__(self, line: Line) -> None:
        tasks = {task.id: task for task in line.tasks}
        durations, scores = weigh(line)
        self.cycle = ticks(line.cycle_time)
        self.ergonomic_limit = (
            ticks(line.ergonomic_limit) if line.HasField("ergonomic_limit") else None
        )
        self.duration = dict(zip(tasks, durations, strict=True))
        self.score = dict(zip(tasks, scores, strict=True))
        self.zone = {name: task.zone for name, task in tasks.items() if task.zone}
        self.shared_zones = {zone for group in line.rules.shared_zones for zone in group.zones}
        self.tools = {name: set(task.tools) for name, task in tasks.items() if task.tools}
        self.eligible_stations = {
            name: set(task.eligible_stations)
            for name, task in tasks.items()
            if task.eligible_stations
        }
        self.precedences = [
            (predecessor, name)
            for name, task in tasks.items()
            for predecessor in dict.fromkeys(task.predecessors[:])
        ]

        self.rules = line.rules
        self.follower = {
            first: second
            for chain in line.rules.adjacent
            for first, second in pairwise(chain.tasks)
        }
        self.chains = _joined_chains(self.follower)
        self.head = {name: chain[0] for chain in self.chains for name in chain}
        """For each task in a chain, the task that its block begins with."""

        self._stations = {station.id: station for station in line.stations}
        self._positions = {name: position for position, name in enumerate(self._stations)}
        self._usual_places = (
            line.max_workers_per_station if line.HasField("max_workers_per_station") else 1
        )

    def position(self, station: str) -> int | None:
        """A number that grows along the line, or None if there is no such station."""
        if self._stations:
            return self._positions.get(station)
        return int(station) if _STATION_NUMBER.fullmatch(station) else None

    def places(self, station: str) -> int:
        listed = self._stations.get(station, Station())
        return listed.max_workers if listed.HasField("max_workers") else self._usual_places

    def offered_tools(self, station: str) -> set[str]:
        return set(self._stations[station].tools)


def _joined_chains(follower: dict[str, str]) -> list[list[str]]:
    followers = set(follower.values())
    chains = [[name] for name in follower if name not in followers]
    for chain in chains:
        while chain[-1] in follower:
            chain.append(follower[chain[-1]])
    return chains
