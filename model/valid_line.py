"""A line that has passed validation, with what many readers look up in it, each worked out once."""

import re
from collections.abc import Iterable, Sequence
from copy import copy
from fractions import Fraction
from functools import cached_property
from itertools import pairwise

import numpy as np

from taktline.model.ids import Ids
from taktline.model.margins import FOLLOWS_TIME, Margins
from taktline.model.orders.book import OrderBook
from taktline.model.people import Staff
from taktline.model.task_columns import Rows, TaskColumns
from taktline.model.weights import TICKS, Weights, shortest_decimal, ticks
from taktline.v1.line_pb2 import Line, Station, Task, Transition
from taktline.v1.solution_pb2 import Assignment

_STATION_NUMBER = re.compile(r"[1-9][0-9]{0,99}")


class ValidLine:
    """What `validate` returns. It speaks in the line's own ids; times and scores are in ticks.

    The message must be a well-formed line, and must not change from here on. People change the
    tasks' times, and a U the ways between them: `under` gives the line as one balance has those.
    """

    returning: frozenset[str] = frozenset()
    """The tasks that are on the way back of a U."""

    def __init__(self, message: Line) -> None:
        self.message = message

    def copy(self) -> "ValidLine":
        """A line whose cycle, stations and rules may still be changed, until it is first read."""
        message = Line()
        message.CopyFrom(self.message)
        line = ValidLine(message)
        line.book, line.weights = self.book, self.weights
        return line

    def with_cycle(self, cycle_time: float) -> "ValidLine":
        """The same line at another cycle time."""
        line = self.copy()
        line.message.cycle_time = cycle_time
        line.columns = self.columns
        if self.message.people:
            line.staff = self.staff
        return line

    def under(self, assignments: Iterable[Assignment]) -> "ValidLine":
        """The line with the times and the legs that a balance gives its tasks.

        A task keeps its weighted duration if none of its people can do it.
        """
        if not (self.message.people or self.message.u_shaped):
            return self
        known = {each.task: each for each in list(assignments)[::-1] if each.task in self.tasks}
        durations = list(self.weights.durations)
        for task, each in known.items() if self.message.people else ():
            if (time := self.staff.team_time(each.people, task)) is not None:
                durations[self.columns.row[task]] = time
        line = self._with_durations(durations)
        if self.message.u_shaped:
            line.returning = frozenset(task for task, each in known.items() if each.return_leg)
        return line

    @cached_property
    def quickest(self) -> "ValidLine":
        """The line with each task's least time among the people who are present."""
        if not self.message.people:
            return self
        table = self.staff.table
        return self._with_durations(table.times[table.starts[:-1]].tolist())

    @cached_property
    def slowest(self) -> "ValidLine":
        """The line with each task's longest time among the people who are present."""
        if not self.message.people:
            return self
        table = self.staff.table
        return self._with_durations(table.times[table.starts[1:] - 1].tolist())

    @cached_property
    def durations(self) -> list[int]:
        """Each task's weighted duration, or else its people's time, in the order of the tasks."""
        return self.weights.durations

    @property
    def scores(self) -> list[int]:
        """Each task's weighted ergonomic score, in the order of the tasks."""
        return self.weights.scores

    @cached_property
    def weights(self) -> Weights:
        """The weighted durations and scores, and the way to weigh other figures."""
        return Weights(self.message, self.book, self.columns)

    @cached_property
    def staff(self) -> Staff:
        """The people, of whom there may be none."""
        return Staff(self.message, self.columns, self.weights.durations, self.weights.one)

    def slowness(self, task: str, time: int | None = None) -> Fraction:
        """The factor on a task's raw times, if its people take this time or else its `duration`."""
        weighted = self.weights.durations[self.columns.row[task]]
        return (
            Fraction(self.duration[task] if time is None else time, weighted)
            if weighted
            else Fraction(1)
        )

    def raw_time(self, task: str, raw: float, time: int | None = None) -> int:
        """A task's raw time on one order in ticks, times its `slowness` and any proportion."""
        own = self.tasks[task]
        if not (self.message.people or own.HasField("proportion")):
            return ticks(raw)
        if not (raw or own.model_durations or own.when):  # Only its people give it any time.
            return self.duration[task] if time is None else time
        share = shortest_decimal(own.proportion if own.HasField("proportion") else 1)
        return round(shortest_decimal(raw) * share * self.slowness(task, time) * TICKS)

    @cached_property
    def margins(self) -> Margins:
        """The deviations of the tasks, and the safety that the line asks for."""
        line, tasks = self.message, self.columns.messages
        weighted = self.weights.each(np.array([task.deviation for task in tasks]))
        pairs = zip(tasks, weighted, strict=True)
        given = [own if task.HasField("deviation") else FOLLOWS_TIME for task, own in pairs]
        return Margins(
            shortest_decimal(line.safety_deviations), shortest_decimal(line.variation), given
        )

    @cached_property
    def deviation(self) -> dict[str, int]:
        """The weighted deviations by id."""
        times = enumerate(self.duration.items())
        return {task: self.margins.deviation(row, time) for row, (task, time) in times}

    def margin(self, tasks: Iterable[str]) -> int:
        """The safety margin of a worker who has these tasks."""
        if not self.message.safety_deviations:
            return 0
        return self.margins.of(map(self.deviation.__getitem__, tasks))

    @cached_property
    def machine_time(self) -> dict[str, int]:
        """The weighted machine time of each task that has one."""
        tasks = enumerate(self.columns.messages)
        return {t.id: self.weights.one(row, t.machine_time) for row, t in tasks if t.machine_time}

    @cached_property
    def columns(self) -> TaskColumns:
        """The tasks, field by field."""
        return TaskColumns(self.message.tasks)

    @cached_property
    def station_ids(self) -> Ids:
        """The ids of the stations that the line lists."""
        return Ids("station", self.message.stations)

    @cached_property
    def book(self) -> OrderBook:
        """The order book, which is empty on a line without orders."""
        return OrderBook(self.message)

    @cached_property
    def demands(self) -> dict[str, float]:
        """For each model, how many are built: by the orders if there are any."""
        line = self.message
        if not line.orders:
            return {model.id: model.demand for model in line.models}
        models = [model.id for model in line.models] or self.book.models
        return {model: self.book.demand("", model) for model in models}

    @cached_property
    def tasks(self) -> dict[str, Task]:
        """The tasks by id."""
        return dict(zip(self.columns.listed, self.columns.messages, strict=True))

    @cached_property
    def duration(self) -> dict[str, int]:
        """The weighted durations by id."""
        return dict(zip(self.tasks, self.durations, strict=True))

    @cached_property
    def score(self) -> dict[str, int]:
        """The weighted scores by id."""
        return dict(zip(self.tasks, self.scores, strict=True))

    @cached_property
    def cycle(self) -> int:
        """The cycle time in ticks, or 0 if the line has none."""
        return ticks(self.message.cycle_time)

    @cached_property
    def ergonomic_limit(self) -> int | None:
        """The ergonomic limit in ticks, or None if the line has none."""
        line = self.message
        return ticks(line.ergonomic_limit) if line.HasField("ergonomic_limit") else None

    def strain_limit(self, team: Iterable[str]) -> int | None:
        """The ergonomic limit of a worker who is these people, or None if there is none."""
        people = [self.staff.people[name] for name in team if name in self.staff.people]
        limits = [
            ticks(each.ergonomic_limit)
            if each.HasField("ergonomic_limit")
            else self.ergonomic_limit
            for each in people
        ]
        known = (limit for limit in limits or [self.ergonomic_limit] if limit is not None)
        return min(known, default=None)

    @cached_property
    def zone(self) -> dict[str, str]:
        """The zone of each task that has one."""
        zones = zip(self.columns.listed, self.columns.zones, strict=True)
        return {name: zone for name, zone in zones if zone}

    @cached_property
    def zone_number(self) -> dict[str, int]:
        """The zones that tasks use, numbered in order of first use."""
        return {zone: number for number, zone in enumerate(dict.fromkeys(self.zone.values()))}

    @cached_property
    def zone_numbers(self) -> Rows:
        """For each task in order, the `zone_number` of its zone, or -1."""
        return np.array([self.zone_number.get(zone, -1) for zone in self.columns.zones], np.int64)

    @cached_property
    def shared_zones(self) -> set[str]:
        """The zones in which tasks may overlap."""
        return {zone for group in self.message.rules.shared_zones for zone in group.zones}

    @cached_property
    def precedences(self) -> list[tuple[str, str]]:
        """Each predecessor with its successor, once."""
        ids, (before, after) = self.columns.listed, self.columns.arcs
        pairs = zip(before.tolist(), after.tolist(), strict=True)
        return [(ids[one], ids[other]) for one, other in dict.fromkeys(pairs)]

    @cached_property
    def follower(self) -> dict[str, str]:
        """For each task of an `adjacent` chain but the last, the one right after it."""
        chains = self.message.rules.adjacent
        return {first: second for chain in chains for first, second in pairwise(chain.tasks[:])}

    @cached_property
    def chains(self) -> list[list[str]]:
        """The `adjacent` chains, joined where one ends with the task that another begins with."""
        followers = set(self.follower.values())
        chains = [[name] for name in self.follower if name not in followers]
        for chain in chains:
            while chain[-1] in self.follower:
                chain.append(self.follower[chain[-1]])
        return chains

    @cached_property
    def head(self) -> dict[str, str]:
        """For each task in a chain, the task that its block begins with."""
        return {name: chain[0] for chain in self.chains for name in chain}

    @cached_property
    def heads(self) -> Rows:
        """For each task in order, the row of the task that its block begins with."""
        heads, rows_of = np.arange(len(self.tasks), dtype=np.int64), self.columns.rows_of
        heads[rows_of(list(self.head))] = rows_of(list(self.head.values()))
        return heads

    @cached_property
    def usual_places(self) -> int:
        """The places of a station that does not give its own."""
        line = self.message
        if line.HasField("max_workers_per_station"):
            return line.max_workers_per_station
        return len(line.places) or 1

    @cached_property
    def listed_places(self) -> dict[str, int]:
        """The places of each station that the line lists, in line order."""
        return {
            station.id: station.max_workers
            if station.HasField("max_workers")
            else self.usual_places
            for station in self.message.stations
        }

    @property
    def has_places(self) -> bool:
        """Whether any station is open."""
        return any(self.listed_places.values() or [self.usual_places])

    def station(self, name: str) -> Station:
        """What the line says of a station, which is nothing if it is not listed."""
        row = self.station_ids.row.get(name)
        return Station() if row is None else self.message.stations[row]

    def places(self, station: str) -> int:
        """The places of a station, listed or not."""
        return self.listed_places.get(station, self.usual_places)

    def highest_worker(self, station: str) -> int:
        """The highest number that a worker of the station can have; 0 if it is closed."""
        return (places := self.places(station)) and (len(self.message.places) or places)

    @cached_property
    def has_transitions(self) -> bool:
        """Whether the line has a crossing time, or lists walks or setups, be they of no time."""
        return bool(self.message.walks or self.message.setups or self.message.crossing_time)

    @cached_property
    def crossing_time(self) -> int:
        """A worker's time to change legs."""
        return ticks(self.message.crossing_time)

    @cached_property
    def longest_way(self) -> int:
        """A time that no worker's way from one task to another exceeds."""
        tables = self.walks, self.setups
        return (
            sum(max(map(max, table.values()), default=0) for table in tables) + self.crossing_time
        )

    @cached_property
    def walks(self) -> dict[tuple[str, str], tuple[int, int]]:
        """The time and the return time from zone to zone, with the ways back filled in."""
        listed = _transition_times(self.message.walks)
        return {pair[::-1]: times for pair, times in listed.items()} | listed

    @cached_property
    def setups(self) -> dict[tuple[str, str], tuple[int, int]]:
        """The time and the return time from task to task."""
        return _transition_times(self.message.setups)

    def between(self, first: str, second: str, returning: bool = False) -> int:
        """A worker's time from one task to another, on the next workpiece if `returning`."""
        if not self.has_transitions:
            return 0
        walk = self.walks.get((self.zone.get(first, ""), self.zone.get(second, "")), (0, 0))
        time = walk[returning] + self.setups.get((first, second), (0, 0))[returning]
        return time + self.crossing_time * ((first in self.returning) != (second in self.returning))

    def transitions_after(self, order: Sequence[str]) -> list[int]:
        """For each task of a worker's round, the time to the next; for the last, the way back."""
        back = [self.between(order[-1], order[0], returning=True)] if order else []
        return [*(self.between(first, second) for first, second in pairwise(order)), *back]

    def place_name(self, worker: int) -> str:
        """The id of the place where the worker of that number stands, or "" if none is named."""
        places = self.message.places
        return places[worker - 1].id if 1 <= worker <= len(places) else ""

    def alone(self, block: Sequence[str], times: Sequence[int] = ()) -> int:
        """The station's time that a block needs by itself, if its tasks take any given times.

        That is its round with the way back and its margin, or else a task with its machine's run.
        """
        times = times or [self.duration[task] for task in block]
        margin = 0
        if self.message.safety_deviations:
            margin = self.margins.of(
                map(self.margins.deviation, map(self.columns.row.__getitem__, block), times)
            )
        runs = (
            time + self.machine_time.get(task, 0) for task, time in zip(block, times, strict=True)
        )
        return max(sum(times) + sum(self.transitions_after(block)) + margin, *runs)

    @cached_property
    def copies_needed(self) -> dict[str, int]:
        """For each task whose block outlasts the cycle, the cycles that hold the block."""
        if not self.cycle:
            return {}
        # No block takes longer than if each task had the longest way, its run and its own margin.
        times = np.array(self.durations, np.int64) + self.longest_way
        times[self.columns.rows_of(list(self.machine_time))] += np.array(
            list(self.machine_time.values()), np.int64
        )
        if self.message.safety_deviations:
            times += (
                np.array(list(self.deviation.values())) * self.message.safety_deviations
            ).astype(np.int64) + 2
        at_most = np.zeros(len(self.heads), np.int64)
        np.add.at(at_most, self.heads, times)
        long = dict.fromkeys(
            self.columns.listed[row] for row in np.flatnonzero(at_most > self.cycle)
        )
        singles = ([name] for name in long if name not in self.head)
        chains = (chain for chain in self.chains if chain[0] in long)
        cycles = ((block, -(-self.alone(block) // self.cycle)) for block in (*singles, *chains))
        return {task: count for block, count in cycles if count > 1 for task in block}

    def max_copies(self, station: str = "") -> int:
        """How often a station, listed or not, may be built."""
        own = self.station(station)
        return (own if own.HasField("max_copies") else self.message).max_copies or 1

    @cached_property
    def most_copies(self) -> int:
        """The most copies that any station may have."""
        return max(map(self.max_copies, self.listed_places), default=self.max_copies())

    def drift(self, station: str) -> int:
        """How long past the cycle the workers of any station may follow a workpiece."""
        own = self.station(station)
        return ticks((own if own.HasField("drift") else self.message).drift)

    def position(self, station: str) -> int | None:
        """A number that grows along the line, or None if there is no such station."""
        if self.station_ids.listed:
            return self.station_ids.row.get(station)
        return int(station) if _STATION_NUMBER.fullmatch(station) else None

    def _with_durations(self, durations: list[int]) -> "ValidLine":
        line = copy(self)
        for name in ("duration", "deviation", "copies_needed", "returning"):
            vars(line).pop(name, None)
        line.durations = durations
        return line


def _transition_times(entries: Iterable[Transition]) -> dict[tuple[str, str], tuple[int, int]]:
    return {
        (each.origin, each.destination): (
            ticks(each.time),
            ticks(each.return_time if each.HasField("return_time") else each.time),
        )
        for each in entries
    }
