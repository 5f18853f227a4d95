"""A short way to write a line in a test."""

from typing import Any

from taktline.v1.line_pb2 import Line
from taktline.v1.solution_pb2 import Balance

TASK_RULES = ("adjacent", "same_worker", "same_station", "different_workers", "different_stations")
TASK_RULES += ("simultaneous",)


def small_line(tasks: dict[str, Any], **fields: Any) -> Line:
    """A line with a cycle of 10 unless told.

    A task is its duration, or a dictionary of its fields. A rule is a keyword with a list of
    groups; with one-letter names, `same_worker=["ab"]` ties task "a" to task "b".
    """
    rules = {
        rule: [{"tasks": list(group)} for group in fields.pop(rule)]
        for rule in TASK_RULES
        if rule in fields
    }
    for rule in ("incompatible_zones", "shared_zones"):
        if groups := fields.pop(rule, None):
            rules[rule] = [{"zones": list(group)} for group in groups]
    rows = [
        {"id": name, **(task if isinstance(task, dict) else {"duration": task})}
        for name, task in tasks.items()
    ]
    return Line(**{"cycle_time": 10, **fields}, tasks=rows, rules=rules)


def task(duration: float, after: str = "", **fields: Any) -> dict[str, Any]:
    """`after` has one letter for each predecessor."""
    return {"duration": duration, "predecessors": list(after), **fields}


def way(ends, time: float, return_time: float | None = None) -> dict[str, Any]:
    """A walk or a setup. With one-letter names, "ab" leads from "a" to "b"."""
    return {"origin": ends[0], "destination": ends[1], "time": time, "return_time": return_time}


def places(*zones) -> list[dict[str, Any]]:
    """One place for each list of zones, named "P1", "P2" and so on."""
    return [{"id": f"P{number}", "zones": list(own)} for number, own in enumerate(zones, 1)]


def today(**seats):
    """A seat is a station, or a station and a worker."""
    places = {name: seat if isinstance(seat, tuple) else (seat, 0) for name, seat in seats.items()}
    return Balance(
        assignments=[
            {"task": name, "station": str(station), "worker": worker}
            for name, (station, worker) in places.items()
        ]
    )
