"""Each worker's time on the average workpiece, on each model, and with every option.

The times are those of the tasks on one workpiece. Walks and setups are not in them, and at a
station of k copies the worker has k cycles for them.
"""

from functools import cached_property
from itertools import chain

import numpy as np

from taktline.model.aims.measures import model_times
from taktline.model.timetable import Timetable
from taktline.model.valid_line import ValidLine
from taktline.model.weights import TICKS, all_ticks, ticks
from taktline.v1.solution_pb2 import WorkerLoad


class WorkerLoads:
    """Adds up the workers' times in any number of balances of one line."""

    def __init__(self, line: ValidLine) -> None:
        self._line, self._models = line, list(line.demands)

    def of(self, balance: Timetable) -> list[WorkerLoad]:
        """Each worker's times, in the order of the balance."""
        rows = self._line.columns.rows_of(list(chain.from_iterable(balance.crews.values())))
        starts = np.cumsum([0, *map(len, balance.crews.values())])[:-1]
        times = self._times[rows]
        if self._line.message.people:
            taken = np.array(balance.line.durations)[rows, None]
            times = np.where(times[:, :1], np.rint(times * (taken / times[:, :1].clip(1))), taken)
        seats = zip(balance.crews, (np.add.reduceat(times, starts) / TICKS).tolist(), strict=True)
        return [self._load(*seat, times) for seat, times in seats]

    @cached_property
    def _times(self) -> np.ndarray:
        """Each task's time: weighted, on each model, and on each model with every option."""
        line, tasks = self._line, self._line.columns
        with_options = np.tile(all_ticks(tasks.durations), (len(self._models) or 1, 1))
        for row in tasks.by_model:
            times = tasks.messages[row].model_durations
            with_options[:, row] = [ticks(times.get(model, 0)) for model in self._models or [""]]
        weighted = [line.durations, *model_times(line)]
        return np.concatenate((np.array(weighted, np.int64), with_options)).T

    def _load(self, station: str, worker: int, times: list[float]) -> WorkerLoad:
        return WorkerLoad(
            station=station,
            worker=worker,
            load=times[0],
            model_loads=dict(zip(self._models, times[1:], strict=False)),
            full_load=max(times[1 + len(self._models) :]),
        )
