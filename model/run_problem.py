"""A valid balance as the arrays that a run needs. Times are in ticks, as floats."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import takewhile
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from taktline.model.graph import components
from taktline.model.timetable import Seat, Timetable
from taktline.model.valid_line import ValidLine
from taktline.model.weights import TICKS
from taktline.v1.line_pb2 import Line
from taktline.v1.solution_pb2 import Solution

NOT_NEEDED = -1.0
"""The mean time of a task on a model that does not have it."""

STATION = np.dtype(
    [
        *((name, "i8") for name in ("first_step", "end_step", "first_worker", "end_worker")),
        *((name, "i8") for name in ("zones", "copies", "buffer", "offset", "ring", "ring_size")),
        ("drift", "f8"),
    ]
)
"""`offset` is the moves from the line's start, and the `ring` holds the latest departures."""
STEP = np.dtype(
    [
        *((name, "i8") for name in ("row", "worker", "joint_end", "condition", "time", "stride")),
        *((name, "i8") for name in ("waits", "zones", "end_zones", "forward", "back", "machine")),
        ("chance", "f8"),
        ("machine_time", "f8"),
    ]
)
"""A task in its station's order. Those up to `joint_end` start together with it.

Its time on a model is `times[time + stride * model]`. In `links`, the steps that it waits for begin
at `waits`, and its zones follow them. In `ways`, those from its worker's earlier tasks begin at
`forward`, and those from the workpiece before at `back`, the nearest first.
"""
WORKER = np.dtype([("state", "i8"), ("tasks", "i8")])


class RunProblem(NamedTuple):
    """A workpiece is of a kind of order, or else of a model that is drawn."""

    cycle: float
    stations: NDArray[np.void]
    steps: NDArray[np.void]
    workers: NDArray[np.void]
    turns: NDArray[np.int64]
    """Each step's place in its worker's order of work."""
    links: NDArray[np.int64]
    ways: NDArray[np.float64]
    times: NDArray[np.float64]
    """Rows of a mean and the shape of its gamma distribution, which is 0 for a fixed time."""
    sequence: NDArray[np.int64]
    """The kinds that are launched, over and over. It is empty on a line without orders."""
    demands: NDArray[np.float64]
    """Without orders: the running sum of the models' shares."""
    models: NDArray[np.int64]
    """Each kind's model."""
    meets: NDArray[np.bool_]
    """By condition and kind."""


def is_paced(line: Line) -> bool:
    """Whether all workpieces move on together."""
    return not any(each.HasField("buffer") for each in (line, *line.stations))


def times_vary(line: Line) -> bool:
    """Whether any task may take longer on one workpiece than on another."""
    return bool(line.variation) or any(
        task.deviation or task.when or task.model_durations or 0 < task.proportion < 1
        for task in line.tasks
    )


class RunBuilder:
    """Lays a valid balance out for a run. `stations` and `seats` name what the arrays number."""

    def __init__(self, line: ValidLine, solution: Solution) -> None:
        self._balance = balance = Timetable(line, solution)
        self._line = line = balance.line
        self.stations = sorted(balance.position, key=balance.position.__getitem__)
        self.seats = sorted(balance.crews, key=lambda seat: (balance.position[seat[0]], seat[1]))
        self._number = {seat: number for number, seat in enumerate(self.seats)}
        self._block = {task: chain for chain in line.chains for task in chain}
        self._models = [*line.demands, ""] if line.message.orders else list(line.demands) or [""]
        self._conditions = {"": 0}
        self._steps: list[tuple[float, ...]] = []
        self._turns: list[int] = []
        self._links: list[int] = []
        self._ways: list[int] = []
        self._times: list[tuple[float, float]] = []
        self._machines = 0
        joints, self._spans = self._joints(), []
        for station in self.stations:
            first = len(self._steps)
            zones = self._add_station(station, joints[station])
            self._spans.append((first, len(self._steps), zones))
        self._launched = solution.sequence.orders[:] or line.book.listed

    def problem(self, added: Mapping[str, int]) -> RunProblem:
        """The arrays, with so many buffer places `added` after some stations."""
        line, book = self._line, self._line.book
        models = np.arange(len(self._models))
        meets = np.ones((1, len(models)), np.bool_)
        if line.message.orders:
            models = np.full(len(book.counts), len(self._models) - 1)
            for number, model in enumerate(self._models):
                models[book.of_model(model)] = number
            meets = np.array([book.meets(when) for when in self._conditions])
        demands = np.cumsum([line.demands.get(model, 1) for model in self._models], dtype=float)
        copies = [self._balance.copies.get(station, 1) for station, _ in self.seats]
        tasks = [len(self._balance.crews[seat]) for seat in self.seats]
        return RunProblem(
            float(line.cycle),
            self._station_records(added),
            np.array(self._steps, STEP),
            np.array(list(zip(np.cumsum([0, *copies]), [*tasks, 0], strict=True)), WORKER),
            np.array(self._turns, np.int64),
            np.array(self._links, np.int64),
            np.array(self._ways, np.float64),
            np.array(self._times, np.float64),
            np.array([book.kind[name] for name in self._launched], np.int64),
            demands / demands[-1],
            models.astype(np.int64),
            meets,
        )

    def _station_records(self, added: Mapping[str, int]) -> NDArray[np.void]:
        line, records = self._line, np.zeros(len(self.stations), STATION)
        positions = np.array([self._balance.position[name] for name in self.stations])
        workers = np.searchsorted([self._balance.position[at] for at, _ in self.seats], positions)
        records["first_step"], records["end_step"], records["zones"] = np.array(self._spans).T
        records["first_worker"], records["end_worker"] = workers, [*workers[1:], len(self.seats)]
        copies = records["copies"] = np.array(
            [self._balance.copies.get(s, 1) for s in self.stations]
        )
        records["offset"] = positions + np.cumsum(copies - 1) - (copies - 1)
        records["drift"] = list(map(line.drift, self.stations))
        records["buffer"] = [
            (own if (own := line.station(name)).HasField("buffer") else line.message).buffer
            + added.get(name, 0)
            for name in self.stations
        ]
        sizes = records["ring_size"] = copies + np.append(0, records["buffer"][:-1]) + 1
        records["ring"] = np.cumsum(sizes) - sizes
        return records

    def _joints(self) -> dict[str, list[list[str]]]:
        """Each station's tasks by start, with those that start together in one list."""
        balance, row = self._balance, self._line.columns.row
        ties: list[list[int]] = [[] for _ in row]
        for group in self._line.message.rules.simultaneous:
            for one, other in zip(group.tasks, [*group.tasks[1:], *group.tasks[:1]], strict=True):
                ties[row[one]].append(row[other])
        leader = {each: own[0] for own in components(ties) for each in own} if any(ties) else {}
        joints = defaultdict[str, dict[int, list[str]]](dict)
        for task in sorted(balance.span, key=balance.span.__getitem__):
            own = joints[balance.seat[task][0]]
            own.setdefault(leader.get(row[task], row[task]), []).append(task)
        return {station: list(own.values()) for station, own in joints.items()}

    def _add_station(self, station: str, joints: list[list[str]]) -> int:
        """Adds the steps, and returns the number of the station's zones."""
        line, seat = self._line, self._balance.seat
        rounds = defaultdict[Seat, list[str]](list)
        turn: dict[str, int] = {}
        for task in (task for joint in joints for task in joint):
            turn[task] = len(rounds[seat[task]])
            rounds[seat[task]].append(task)
        done: dict[str, int] = {}
        zones: dict[str, int] = {}
        for joint in joints:
            first = len(self._steps)
            for task in joint:
                own, block, links = line.tasks[task], self._block.get(task, [task]), self._links
                before = (p for each in block for p in line.tasks[each].predecessors)
                awaited = [*(self._block.get(each, [each])[-1] for each in before), *block]
                taken = {line.zone.get(each, "") for each in block} - line.shared_zones - {""}
                waits = len(links)
                links += [done[each] for each in awaited if each in done]
                links += [zones.setdefault(zone, len(zones)) for zone in sorted(taken)]
                self._turns.append(turn[task])
                self._steps.append(
                    (
                        *(line.columns.row[task], self._number[seat[task]], first + len(joint)),
                        self._conditions.setdefault(own.when, len(self._conditions)),
                        *self._add_times(task),
                        *(waits, len(links) - len(taken), len(links)),
                        *self._add_ways(rounds[seat[task]], turn[task]),
                        self._machines,
                        own.proportion if own.HasField("proportion") else 1,
                        round(own.machine_time * TICKS),
                    )
                )
                self._machines += self._balance.copies.get(station, 1) * bool(own.machine_time)
            done |= {task: first + at for at, task in enumerate(joint)}
        return len(zones)

    def _add_times(self, task: str) -> tuple[int, int]:
        line, own, first = self._line, self._line.tasks[task], len(self._times)
        slowness = float(line.slowness(task)) if line.message.people else 1
        if own.model_durations:
            raws = (own.model_durations.get(model) for model in self._models)
            means = [raw * slowness * TICKS if raw else NOT_NEEDED for raw in raws]
        elif own.when or own.HasField("proportion"):
            means = [own.duration * slowness * TICKS]
        else:
            means = [line.duration[task]]
        given = own.deviation * TICKS if own.HasField("deviation") else None
        for mean in means:
            deviation = line.message.variation * mean if given is None else given
            self._times.append((round(mean), (mean / deviation) ** 2 if deviation > 1e-3 else 0))
        return first, len(means) > 1

    def _add_ways(self, order: Sequence[str], turn: int) -> tuple[int, int]:
        """A worker comes from no further back than a task that every workpiece needs."""
        if not self._line.has_transitions:
            return 0, 0
        starts = []
        for returning, origins in enumerate((order[:turn][::-1], order[::-1])):
            starts.append(len(self._ways))
            count = len(list(takewhile(self._may_be_skipped, origins))) + 1
            between = self._line.between
            self._ways += [between(each, order[turn], bool(returning)) for each in origins[:count]]
        return starts[0], starts[1]

    def _may_be_skipped(self, task: str) -> bool:
        own = self._line.tasks[task]
        return bool(own.when or own.model_durations or own.HasField("proportion"))
