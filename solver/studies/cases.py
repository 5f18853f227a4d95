"""The cases of a study, and the variant of the line that each stands for."""

import math
from collections.abc import Sequence
from statistics import median_low

from taktline.model.options import MOST_EXTRA_WORKERS, Keywords, Options
from taktline.model.rules import RULES
from taktline.model.rules.legs import Legs
from taktline.model.rules.transitions import Transitions
from taktline.model.valid_line import ValidLine
from taktline.model.weights import LARGEST_NUMBER, number, ticks
from taktline.solver.explain.lifting import all_limits
from taktline.v1.line_pb2 import Line
from taktline.v1.study_pb2 import Study, StudyCase, StudyKind

KINDS = {
    "ergonomic_limit": StudyKind.STUDY_KIND_ERGONOMIC_LIMIT,
    "cycle_time": StudyKind.STUDY_KIND_CYCLE_TIME,
    "max_moves": StudyKind.STUDY_KIND_MAX_MOVES,
    "rules": StudyKind.STUDY_KIND_RULES,
    "walking": StudyKind.STUDY_KIND_WALKING,
    "extra_workers": StudyKind.STUDY_KIND_EXTRA_WORKERS,
    "drift": StudyKind.STUDY_KIND_DRIFT,
    "station_limit": StudyKind.STUDY_KIND_STATION_LIMIT,
    "shape": StudyKind.STUDY_KIND_SHAPE,
    "absence": StudyKind.STUDY_KIND_ABSENCE,
    "output": StudyKind.STUDY_KIND_OUTPUT,
    "buffers": StudyKind.STUDY_KIND_BUFFERS,
}
IN_SERIES = (KINDS["absence"], KINDS["output"], KINDS["buffers"])
"""The kinds whose cases are not known in advance. One empty case stands for them."""
OF_OVERLOAD = (StudyKind.STUDY_KIND_EXTRA_WORKERS, StudyKind.STUDY_KIND_DRIFT)
"""The kinds whose cases all have the same fewest workers."""

SWITCHES = ("---", "E--", "-Z-", "--A", "EZ-", "E-A", "-ZA", "EZA")
"""The cases keep ergonomics, zones and assignment in the order of the paper's Table 12."""
CYCLE_SHARES = (0.85, 0.9, 0.95, 1.0, 1.05, 1.1, 1.15)
LIMIT_SHARES = (0.8, 0.9, 1.0, 1.1, 1.25, 1.5)
MOVE_COUNTS = (1, 2, 5, 10, 20, 50, 100, 200, 500, 1000)
MOST_MOVE_COUNTS = 6
EXTRA_WORKER_STEPS = 4
EXTRA_WORKER_SHARE = 0.02
"""Each step adds this share of the workers. Helpers are seldom worth more than a tenth of them."""
DRIFT_SHARES = (0, 0.1, 0.25, 0.5, 1.0)
"""The usual drifts, as shares of the cycle."""


def study_cases(line: ValidLine, study: Study) -> list[StudyCase]:
    """The cases of a study in the order of its result, still without solutions."""
    if study.kind == StudyKind.STUDY_KIND_RULES:
        return [
            StudyCase(ergonomics="E" in kept, zones="Z" in kept, assignment="A" in kept)
            for kept in SWITCHES
        ]
    if study.kind == StudyKind.STUDY_KIND_WALKING:
        return [StudyCase(walking=False), StudyCase(walking=True)]
    if study.kind == StudyKind.STUDY_KIND_SHAPE:
        return [StudyCase(u_shaped=False), StudyCase(u_shaped=True)]
    if study.kind in IN_SERIES:
        return [StudyCase()]
    limited = ""
    if study.kind == StudyKind.STUDY_KIND_STATION_LIMIT:
        limited = study.limited or used_names(line.message)[0]
    values = study.values or _usual_values(line, study.kind, limited)
    exact = {value if math.isinf(value) else number(ticks(value)) for value in values}
    return [StudyCase(value=value, limited=limited) for value in sorted(exact)]


def used_names(line: Line) -> list[str]:
    """The names that some task uses, and that a station limit could thus bear on."""
    return sorted({name for task in line.tasks for name, used in task.uses.items() if used})


def case_line(line: ValidLine, kind: StudyKind.ValueType, case: StudyCase) -> ValidLine:
    """The line that the case's balance is made for."""
    variant = line.copy()
    if kind == StudyKind.STUDY_KIND_CYCLE_TIME:
        variant.message.cycle_time = case.value
    elif kind == StudyKind.STUDY_KIND_ERGONOMIC_LIMIT:
        variant.message.ergonomic_limit = case.value
        if math.isinf(case.value):
            variant.message.ClearField("ergonomic_limit")
    elif kind == StudyKind.STUDY_KIND_STATION_LIMIT:
        for limits in all_limits(variant.message):
            limits.pop(case.limited, None)
        if math.isfinite(case.value):
            variant.message.station_limits[case.limited] = case.value
    elif kind == StudyKind.STUDY_KIND_RULES:
        for rule in RULES:
            if rule.study_group and not getattr(case, rule.study_group):
                rule.leave_out(variant.message)
    elif kind == StudyKind.STUDY_KIND_WALKING and not case.walking:
        Transitions.leave_out(variant.message)
    elif kind == StudyKind.STUDY_KIND_DRIFT:
        variant.message.drift = case.value
    elif kind == StudyKind.STUDY_KIND_SHAPE:
        variant.message.u_shaped = True
        if not case.u_shaped:
            Legs.straighten(variant.message)
    return variant


def study_aims(line: Line, kind: StudyKind.ValueType, then: Sequence[str] | None) -> Sequence[str]:
    """A study's second aims. One of the workers leaves out overload, which takes much time."""
    if then is None and kind not in (*OF_OVERLOAD, StudyKind.STUDY_KIND_MAX_MOVES):
        return ("level",)
    return Options(then=then).aims(line)


def case_keywords(
    line: Line, kind: StudyKind.ValueType, case: StudyCase, then: Sequence[str] | None
) -> Keywords:
    """What the case adds to the options of the study, whose second aims are `then`."""
    keywords: Keywords = {"then": (aims := study_aims(line, kind, then))}
    if kind == StudyKind.STUDY_KIND_EXTRA_WORKERS:
        keywords["extra_workers"] = int(case.value)
    elif kind == StudyKind.STUDY_KIND_MAX_MOVES and math.isfinite(case.value):
        keywords["max_moves"] = int(case.value)
    elif kind == StudyKind.STUDY_KIND_MAX_MOVES and "overload" in aims:
        keywords["max_moves"] = len(line.tasks)  # Overload spends moves only under a cap.
    return keywords


def _usual_values(line: ValidLine, kind: StudyKind.ValueType, limited: str) -> list[float]:
    if kind == StudyKind.STUDY_KIND_CYCLE_TIME:
        return _around(line.message.cycle_time, CYCLE_SHARES)
    if kind == StudyKind.STUDY_KIND_ERGONOMIC_LIMIT:
        own = line.message.ergonomic_limit or _even_limit(line, line.scores, 1)
        return [*_around(own, LIMIT_SHARES), math.inf]
    if kind == StudyKind.STUDY_KIND_STATION_LIMIT:
        uses = [ticks(task.uses.get(limited, 0)) for task in line.message.tasks]
        given = [limits[limited] for limits in all_limits(line.message) if limited in limits]
        own = median_low(given or [0]) or _even_limit(line, uses, line.usual_places)
        unit = math.gcd(*uses) or 1  # Between its multiples, all limits ask the same.
        others = (ticks(value) // unit * unit for value in _around(own, LIMIT_SHARES))
        return [own, *(number(v) for v in others if v != ticks(own) // unit * unit), math.inf]
    if kind == StudyKind.STUDY_KIND_EXTRA_WORKERS:
        step = max(1, round(EXTRA_WORKER_SHARE * sum(line.durations) / line.cycle))
        return [min(step * steps, MOST_EXTRA_WORKERS) for steps in range(EXTRA_WORKER_STEPS + 1)]
    if kind == StudyKind.STUDY_KIND_DRIFT:
        return [line.message.drift, *_around(line.message.cycle_time, DRIFT_SHARES)]
    counts = [count for count in MOVE_COUNTS if count < len(line.tasks)]
    return [0, *counts[-MOST_MOVE_COUNTS:], math.inf]


def _around(own: float, shares: Sequence[float]) -> list[float]:
    """The line's own value, and round numbers on both sides of it."""
    return [own if share == 1 else min(_rounded(own * share), LARGEST_NUMBER) for share in shares]


def _even_limit(line: ValidLine, sizes: Sequence[int], crew: int) -> float:
    """About where a limit begins to cost workers: what each crew has if all are fully loaded."""
    crews = max(1, math.ceil(sum(line.durations) / (line.cycle * max(1, crew))))
    return min(_rounded(number(max(sum(sizes) // crews, *sizes))), LARGEST_NUMBER)


def _rounded(value: float) -> float:
    return float(f"{value:.3g}")
