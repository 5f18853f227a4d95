"""Each worker's time on each model of a mixed line, and with every option.

The times are those of the tasks on one workpiece. Walks and setups are not in them, and at a
station of k copies the worker has k cycles for them.
"""

from collections import defaultdict

from taktline.model.aims.measures import model_times
from taktline.model.valid_line import ValidLine
from taktline.model.weights import number, ticks
from taktline.v1.line_pb2 import Line
from taktline.v1.solution_pb2 import Balance, WorkerLoad


def is_mixed(line: Line) -> bool:
    """Whether workpieces differ, by model or by option."""
    return any(
        task.model_durations or task.when or (task.HasField("proportion") and task.proportion < 1)
        for task in line.tasks
    )


class WorkerLoads:
    """For any number of balances of one line."""

    def __init__(self, line: ValidLine) -> None:
        self._row = {name: row for row, name in enumerate(line.tasks)}
        self._weighted = line.durations
        self._by_model = dict(zip(line.demands, model_times(line, line.durations), strict=True))
        self._with_options = [
            [ticks(task.model_durations.get(model, task.duration)) for task in line.message.tasks]
            for model in line.demands or [""]
        ]

    def of(self, balance: Balance) -> list[WorkerLoad]:
        """The workers are in the order of the balance."""
        crews = defaultdict(list)
        for each in balance.assignments:
            crews[each.station, each.worker].append(self._row[each.task])
        return [self._load(*seat, rows) for seat, rows in crews.items()]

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
