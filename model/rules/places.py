"""Rule 2: a station has no more workers than places."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np

from taktline.model.errors import Fault, InfeasibleError
from taktline.model.problem.blocks import Blocks
from taktline.model.rules.base import Breach, LineRule, Scope, Setting
from taktline.model.timetable import Timetable
from taktline.v1.solution_pb2 import Rule


class Places(LineRule):
    """A station's workers are numbered from 1, and no more than its places."""

    kind = Rule.RULE_PLACES
    scope = Scope.ALL
    settings = (Setting("max_workers_per_station", "workers_per_station", whole=True),)

    def faults(self) -> Iterator[Fault]:
        line = self.line.message
        if (places := line.max_workers_per_station) < 0:
            message = f"the number of places is {places}, but cannot be negative."
            yield Fault("max_workers_per_station", message)
        for row, station in enumerate(line.stations):
            if station.max_workers < 0:
                yield Fault(
                    f"stations[{row}].max_workers",
                    f'station "{station.id}" has {station.max_workers} places. Give 0 to close it.',
                )

    def breaches(self, balance: Timetable) -> Iterator[Breach]:
        manned = defaultdict(list)
        for (station, worker), tasks in balance.crews.items():
            highest = self.line.highest_worker(station)
            if 1 <= worker <= highest:
                manned[station].append(tasks)
                continue
            why = f"its places are numbered from 1 to {highest}" if highest else "it is closed"
            message = f'station "{station}" has no worker {worker}: {why}.'
            yield Breach(message, tasks, station, worker)
        for station, crew in manned.items():
            if len(crew) > (room := self.line.places(station)):
                message = f'station "{station}" has {len(crew)} workers, but may have {room}.'
                yield Breach(message, [task for tasks in crew for task in tasks], station)

    def columns(self, blocks: Blocks) -> dict[str, Any]:
        line, count = self.line, len(blocks.tasks)
        if not line.has_places:
            raise InfeasibleError("no station has a place for a worker")
        # No balance has a use for more stations, or more workers at one, than there are blocks.
        places = list(line.listed_places.values()) or [line.usual_places] * count
        named = len(line.message.places)
        return {
            "open_ended": not line.listed_places,
            "places": np.minimum(np.array(places, np.int64), min(count, named or count)),
            "first": np.zeros(count, np.int64),
            "last": np.full(count, len(places) - 1),
        }
