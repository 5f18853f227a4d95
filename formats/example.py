"""The line that `taktline init` writes: an invented bicycle line with most kinds of rule."""

from typing import Any

from taktline.v1.line_pb2 import Line, Model, Rules, Station, Task, TaskGroup, ZoneGroup


def example_line() -> Line:
    """Twelve tasks for two models, on four stations."""
    return Line(
        name="Bicycle",
        cycle_time=60,
        time_unit="s",
        max_workers_per_station=2,
        ergonomic_limit=100,
        stations=[
            Station(id="S1", tools=["press"]),
            Station(id="S2"),
            Station(id="S3", tools=["lift"]),
            Station(id="S4", max_workers=1),
        ],
        models=[Model(id="City", demand=70), Model(id="Trail", demand=30)],
        tasks=_tasks(),
        rules=Rules(
            adjacent=[TaskGroup(tasks=["OP20", "OP30"])],
            same_station=[TaskGroup(tasks=["OP70", "OP80"])],
            different_workers=[TaskGroup(tasks=["OP90", "OP120"])],
            incompatible_zones=[ZoneGroup(zones=["front", "rear"])],
        ),
    )


def _tasks() -> list[Task]:
    return [
        _task("OP10", "Clamp the frame", "", duration=14, ergonomic_score=30),
        _task("OP20", "Press in the headset", "OP10", duration=22, zone="front", tools=["press"]),
        _task("OP30", "Fit the fork", "OP20", duration=18, zone="front", ergonomic_score=15),
        _task("OP40", "Fit the crankset", "OP10", duration=38, zone="rear", ergonomic_score=25),
        _task("OP50", "Fit the handlebar", "OP30", duration=32, zone="front", ergonomic_score=10),
        _task(
            "OP60", "Fit the gears", "OP40", model_durations={"City": 30, "Trail": 50}, zone="rear"
        ),
        _task("OP70", "Fit the front wheel", "OP30", duration=20, zone="front", tools=["lift"]),
        _task("OP80", "Fit the rear wheel", "OP60", duration=28, zone="rear", tools=["lift"]),
        _task("OP90", "Set the brakes", "OP50 OP70 OP80", duration=26, ergonomic_score=20),
        _task("OP100", "Fit a rack", "OP80", duration=40, proportion=0.25, zone="rear"),
        _task("OP110", "Fit the saddle", "OP10", duration=16, ergonomic_score=5),
        _task("OP120", "Inspect", "OP90 OP100 OP110", duration=45, eligible_stations=["S4"]),
    ]


def _task(name: str, description: str, predecessors: str, **fields: Any) -> Task:
    return Task(id=name, description=description, predecessors=predecessors.split(), **fields)
