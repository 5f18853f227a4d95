"""The invented lines that `taktline init` writes: one with most kinds of rule, one with orders."""

from typing import Any

from taktline.v1.line_pb2 import (
    Line,
    Model,
    Order,
    Rules,
    Spacing,
    Station,
    Task,
    TaskGroup,
    ZoneGroup,
)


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


def example_with_orders() -> Line:
    """Fourteen tasks, and 36 cars that are listed as they were sold: like ones in a row."""
    batches = [
        (5, "City", []),
        (4, "City", ["sunroof"]),
        (3, "Estate", ["sunroof", "towbar"]),
        (4, "Estate", ["towbar"]),
        (4, "City", []),
        (3, "City", ["sunroof", "heated seats"]),
        (4, "Estate", ["heated seats"]),
        (2, "City", ["towbar", "heated seats"]),
        (3, "Estate", []),
        (4, "City", []),
    ]
    cars = [(model, options) for count, model, options in batches for _ in range(count)]
    return Line(
        name="Car trim",
        cycle_time=60,
        time_unit="s",
        drift=20,
        tasks=_trim_tasks(),
        orders=[
            Order(id=f"V{number}", model=model, options=options)
            for number, (model, options) in enumerate(cars, 101)
        ],
        spacing=[
            Spacing(when="sunroof", at_most=1, out_of=3),
            Spacing(when="towbar", at_most=1, out_of=2),
        ],
    )


def _trim_tasks() -> list[Task]:
    return [
        _task("harness", "Lay the harness", "", duration=32),
        _task("sunroof", "Fit the sunroof", "harness", duration=48, when="sunroof"),
        _task("headliner", "Fit the headliner", "sunroof", duration=26),
        _task("rails", "Fit the roof rails", "", duration=24, when="Estate and not sunroof"),
        _task("carpet", "Lay the carpet", "harness", duration=22),
        _task("dashboard", "Fit the dashboard", "harness", duration=38),
        _task("heating", "Wire the seat heating", "carpet", duration=30, when='"heated seats"'),
        _task("seats", "Fit the seats", "heating headliner", duration=34),
        _task("floor", "Fit the load floor", "carpet", duration=27, when="Estate"),
        _task("shelf", "Fit the parcel shelf", "carpet", duration=14, when="City"),
        _task("towbar", "Fit the tow bar", "harness", duration=44, when="towbar"),
        _task("bumper", "Fit the rear bumper", "towbar", duration=20),
        _task("glass", "Bond the windscreen", "dashboard headliner", duration=28),
        _task("inspect", "Inspect", "rails seats floor shelf bumper glass", duration=18),
    ]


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
