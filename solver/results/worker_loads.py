"""Each worker's time on each model of a mixed line, and with every option.

The times are those of the tasks on one workpiece. Walks and setups are not in them, and at a
station of k copies the worker has k cycles for them.
"""

from itertools import groupby

from taktline.model.aims.measures import model_times
from taktline.model.weights import number, ticks
from taktline.v1.line_pb2 import Line
from taktline.v1.solution_pb2 import Balance, WorkerLoad


def is_mixed(line: Line) -> bool:
    """Whether workpieces differ, by model or by option."""
    return any(
        task.model_durations or (task.HasField("proportion") and task.proportion < 1)
        for task in line.tasks
    )


class WorkerLoads:
    """For any number of balances of one line. `durations` are the weighted ones, in ticks."""

    def __init__(self, line: Line, durations: list[int]) -> None:
        raw = [ticks(task.duration) for task in line.tasks]
        self._row = {task.id: row for row, task in enumerate(line.tasks)}
        self._weighted = durations
        models = [model.id for model in line.models]
        self._by_model = dict(zip(models, model_times(line, durations), strict=True))
        self._with_options = model_times(line, raw) or [raw]

    def of(self, balance: Balance) -> list[WorkerLoad]:
        """Needs each worker's assignments side by side."""
        crews = groupby(balance.assignments, lambda each: (each.station, each.worker))
        return [self._load(*seat, [self._row[each.task] for each in own]) for seat, own in crews]

    def _load(self, station: str, worker: int, rows: list[int]) -> WorkerLoad:
        def total(times: list[int]) -> float:
            return number(sum([times[row] for row in rows]))

        return WorkerLoad(
            station=station,
            worker=worker,
            load=total(self._weighted),
            model_loads={model: total(times) for model, times in self._by_model.items()},
            full_load=max(map(total, self._with_options)),
        )
