"""Rules that plainly contradict each other, put in the user's words."""

from collections.abc import Iterable

import numpy as np

from taktline.model.errors import InfeasibleError
from taktline.model.lists import Ints
from taktline.model.names import Names
from taktline.model.problem import Problem, leaders
from taktline.model.suspects import task_ids
from taktline.model.weights import ticks, weigh
from taktline.model.wording import amount, listed
from taktline.v1.line_pb2 import Line, TaskGroup


def refuse_contradictions(line: Line, problem: Problem, names: Names) -> None:
    """Raises InfeasibleError for work that one worker or station must take, and may not."""
    worker = leaders(problem.same_worker, problem.blocks)
    station = leaders(problem.same_station, problem.blocks)
    _too_much(line, problem, names, worker)
    _incompatible_zones(problem, names, worker)
    _kept_apart(line.rules.different_workers, names, worker, "worker")
    _kept_apart(line.rules.different_stations, names, station, "station")


def _too_much(line: Line, problem: Problem, names: Names, worker: Ints) -> None:
    measures = (
        (problem.duration, problem.cycle, "duration", "cycle time", line.cycle_time),
        (problem.strain, problem.strain_limit, "score", "ergonomic limit", line.ergonomic_limit),
    )
    for which, (sizes, capacity, measure, limit_name, limit) in enumerate(measures):
        totals = np.zeros_like(sizes)
        np.add.at(totals, worker, sizes)
        if totals.max() > capacity:
            blocks = np.flatnonzero(worker == totals.argmax()).tolist()
            weights = weigh(line)[which]
            total = sum(weights[task] for block in blocks for task in names.blocks.tasks[block])
            raise InfeasibleError(
                f"one worker must do {names.tasks(blocks)}, with a weighted {measure} of "
                f"{amount(total)}; the {limit_name} is {amount(ticks(limit))}",
                task_ids(names, blocks),
            )


def _incompatible_zones(problem: Problem, names: Names, worker: Ints) -> None:
    owners = worker[problem.zones.owners()]
    for group in problem.incompatible_zones.rows():
        inside = np.isin(problem.zones.items, group)
        zone_of: dict[int, int] = {}
        held = zip(owners[inside].tolist(), problem.zones.items[inside].tolist(), strict=True)
        for leader, zone in held:
            if (other := zone_of.setdefault(leader, zone)) != zone:
                zones = listed("zone", [names.zone_names[other], names.zone_names[zone]])
                blocks = np.flatnonzero(worker == leader)
                raise InfeasibleError(
                    f"one worker must do {names.tasks(blocks)}, but {zones} are incompatible",
                    task_ids(names, blocks),
                )


def _kept_apart(groups: Iterable[TaskGroup], names: Names, leader: Ints, place: str) -> None:
    for group in groups:
        seen: dict[int, str] = {}
        for task in group.tasks:
            shared = int(leader[names.blocks.block_of[task]])
            if (other := seen.setdefault(shared, task)) != task:
                raise InfeasibleError(
                    f"{listed('task', [other, task])} must have different {place}s, "
                    f"but other rules give them the same {place}",
                    task_ids(names, np.flatnonzero(leader == shared)),
                )
