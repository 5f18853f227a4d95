"""A cell from above, station by station, with the loop that each worker walks."""

from typing import NamedTuple

from taktline.report.balance.floor import FloorStation
from taktline.report.balance.page_data import PageData

PITCH, LEGS = 64, (34, 146)
"""In pixels: from one task to the next, and the middles of the way out and of the way back."""
AISLE, LANE = 24, 7
"""A worker walks so far inside the tasks, and each further one a little further."""


class Bay(NamedTuple):
    """One station's part of the picture."""

    station: FloorStation
    width: int
    tasks: dict[str, tuple[int, int]]
    """The middle of each task."""
    loops: list[list[tuple[int, int]]]
    """Each worker's stops, in the order of work."""


def is_cell(page: PageData) -> bool:
    """Whether the line is a U, or has machines that run by themselves."""
    return page.line.u_shaped or bool(page.valid.machine_time)


def bays(page: PageData) -> list[Bay]:
    """The manned stations of a cell. The way out runs right, and the way back runs left."""
    return [_bay(page, station) for station in page.floor.manned] if is_cell(page) else []


def _bay(page: PageData, station: FloorStation) -> Bay:
    slots = sorted((s for each in station.workers for s in each.slots), key=lambda s: s.start or 0)
    back = [slot.task for slot in slots if slot.task in page.valid.returning][::-1]
    legs = [slot.task for slot in slots if slot.task not in back], back
    width = PITCH * max(map(len, legs))
    tasks = {
        task: ((width + PITCH * (2 * turn + 1 - len(leg))) // 2, y)
        for leg, y in zip(legs, LEGS, strict=True)
        for turn, task in enumerate(leg)
    }
    loops = [
        [
            (x, y + (AISLE + LANE * (lane % 4)) * (1 if y == LEGS[0] else -1))
            for x, y in (tasks[slot.task] for slot in worker.slots)
        ]
        for lane, worker in enumerate(station.workers)
    ]
    return Bay(station, width, tasks, loops)
