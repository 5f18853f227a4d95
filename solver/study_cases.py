"""The cases of a study, and the variant of the line that each stands for."""

import math
from collections.abc import Sequence

from taktline.model.number_faults import LARGEST_NUMBER
from taktline.model.weights import number, ticks, weigh
from taktline.solver.options import Keywords
from taktline.v1.line_pb2 import Line
from taktline.v1.study_pb2 import Study, StudyCase, StudyKind

KINDS = {
    "ergonomic_limit": StudyKind.STUDY_KIND_ERGONOMIC_LIMIT,
    "cycle_time": StudyKind.STUDY_KIND_CYCLE_TIME,
    "max_moves": StudyKind.STUDY_KIND_MAX_MOVES,
    "rules": StudyKind.STUDY_KIND_RULES,
}
TASK_RULES = ("same_worker", "same_station", "different_workers", "different_stations")

SWITCHES = ("---", "E--", "-Z-", "--A", "EZ-", "E-A", "-ZA", "EZA")
"""Ergonomics, zones and assignment, in the order of the paper's Table 12."""
CYCLE_SHARES = (0.85, 0.9, 0.95, 1.0, 1.05, 1.1, 1.15)
STRAIN_SHARES = (0.8, 0.9, 1.0, 1.1, 1.25, 1.5)
MOVE_COUNTS = (1, 2, 5, 10, 20, 50, 100, 200, 500, 1000)
MOST_MOVE_COUNTS = 6

Tightness = tuple[float, ...]
"""Higher where a case asks more. Cases with the same tightness are the same problem."""


def study_cases(line: Line, study: Study) -> list[StudyCase]:
    """In the order of the result, and still without solutions."""
    if study.kind == StudyKind.STUDY_KIND_RULES:
        return [
            StudyCase(ergonomics="E" in kept, zones="Z" in kept, assignment="A" in kept)
            for kept in SWITCHES
        ]
    values = study.values or _usual_values(line, study.kind)
    exact = {value if math.isinf(value) else number(ticks(value)) for value in values}
    return [StudyCase(value=value) for value in sorted(exact)]


def tightnesses(line: Line, cases: Sequence[StudyCase]) -> list[Tightness]:
    """To keep a kind of rule that the line does not have is to ask nothing more."""
    has_limit = line.HasField("ergonomic_limit")
    has_zones = any(task.zone for task in line.tasks)
    has_assignment = any(task.tools or task.eligible_stations for task in line.tasks) or any(
        getattr(line.rules, rule) for rule in (*TASK_RULES, "incompatible_zones")
    )
    return [
        (-case.value,)
        if case.HasField("value")
        else (
            case.ergonomics and has_limit,
            case.zones and has_zones,
            case.assignment and has_assignment,
        )
        for case in cases
    ]


def is_tighter(one: Tightness, other: Tightness) -> bool:
    """Whether every balance of the one is also a balance of the other, and they differ."""
    return one != other and all(mine >= theirs for mine, theirs in zip(one, other, strict=True))


def case_line(line: Line, kind: StudyKind.ValueType, case: StudyCase) -> Line:
    """The line that the case's balance is made for."""
    variant = Line()
    variant.CopyFrom(line)
    if kind == StudyKind.STUDY_KIND_CYCLE_TIME:
        variant.cycle_time = case.value
    elif kind == StudyKind.STUDY_KIND_ERGONOMIC_LIMIT:
        variant.ergonomic_limit = case.value
        if math.isinf(case.value):
            variant.ClearField("ergonomic_limit")
    elif kind == StudyKind.STUDY_KIND_RULES:
        _leave_out_rules(variant, case)
    return variant


def case_keywords(kind: StudyKind.ValueType, case: StudyCase) -> Keywords:
    if kind == StudyKind.STUDY_KIND_MAX_MOVES and math.isfinite(case.value):
        return {"max_moves": int(case.value)}
    return {}


def _leave_out_rules(line: Line, case: StudyCase) -> None:
    if not case.ergonomics:
        line.ClearField("ergonomic_limit")
    if not case.zones and (zones := {task.zone for task in line.tasks if task.zone}):
        # The tasks keep their zones, which `incompatible_zones` may still need.
        del line.rules.shared_zones[:]
        line.rules.shared_zones.add(zones=sorted(zones))
    if not case.assignment:
        for rule in (*TASK_RULES, "incompatible_zones"):
            del getattr(line.rules, rule)[:]
        for task in line.tasks:
            del task.tools[:], task.eligible_stations[:]


def _usual_values(line: Line, kind: StudyKind.ValueType) -> list[float]:
    if kind == StudyKind.STUDY_KIND_CYCLE_TIME:
        return _around(line.cycle_time, CYCLE_SHARES)
    if kind == StudyKind.STUDY_KIND_ERGONOMIC_LIMIT:
        return [*_around(line.ergonomic_limit or _even_strain(line), STRAIN_SHARES), math.inf]
    counts = [count for count in MOVE_COUNTS if count < len(line.tasks)]
    return [0, *counts[-MOST_MOVE_COUNTS:], math.inf]


def _around(own: float, shares: Sequence[float]) -> list[float]:
    """The line's own value, and round numbers on both sides of it."""
    return [own if share == 1 else min(_rounded(own * share), LARGEST_NUMBER) for share in shares]


def _even_strain(line: Line) -> float:
    """About where a limit begins to cost workers: what each carries if all are fully loaded."""
    durations, scores = weigh(line)
    workers = max(1, math.ceil(sum(durations) / ticks(line.cycle_time)))
    return min(_rounded(number(max(sum(scores) // workers, *scores))), LARGEST_NUMBER)


def _rounded(value: float) -> float:
    return float(f"{value:.3g}")
