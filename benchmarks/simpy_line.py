"""The peer of a run: an unpaced line in SimPy, with one worker at each station."""

from collections.abc import Iterator
from random import Random
from typing import Any

import simpy


def time_per_unit(stations: list[list[float]], variation: float, places: int, count: int) -> float:
    """Each station has the mean times of its tasks, and so many places after it, at least one."""
    clock, random, shape = simpy.Environment(), Random(0), variation**-2
    buffers = [simpy.Store(clock, places) for _ in stations[1:]]
    finished: list[float] = []
    warm, ended = count // 10, clock.event()

    def work(number: int) -> Iterator[Any]:
        while True:
            if number:
                yield buffers[number - 1].get()
            for mean in stations[number]:
                yield clock.timeout(random.gammavariate(shape, mean / shape))
            if number < len(buffers):
                yield buffers[number].put(None)
                continue
            finished.append(clock.now)
            if len(finished) == warm + count + 1:
                ended.succeed()

    for number in range(len(stations)):
        clock.process(work(number))  # type: ignore[arg-type]
    clock.run(ended)
    return (finished[warm + count] - finished[warm]) / count
