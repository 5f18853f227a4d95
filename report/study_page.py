"""The page of a study: a chart and a table of its cases."""

import math
from typing import NamedTuple

from taktline.model.wording import transition_words
from taktline.report.balance.violations import sentence
from taktline.report.charts.plot import Plot, Point, Series
from taktline.report.rendering import render
from taktline.report.walking_findings import walking_findings
from taktline.v1.line_pb2 import Line
from taktline.v1.solution_pb2 import SolveStatus
from taktline.v1.study_pb2 import StudyCase, StudyKind, StudyResult

MOST_LABELS = 16

_SWEPT = {
    StudyKind.STUDY_KIND_ERGONOMIC_LIMIT: "Ergonomic limit",
    StudyKind.STUDY_KIND_CYCLE_TIME: "Cycle time",
    StudyKind.STUDY_KIND_MAX_MOVES: "Moves allowed",
}
_OUTCOMES = {
    SolveStatus.SOLVE_STATUS_OPTIMAL: ("Optimal", "good"),
    SolveStatus.SOLVE_STATUS_FEASIBLE: ("Feasible", "fair"),
    SolveStatus.SOLVE_STATUS_INFEASIBLE: ("Infeasible", "bad"),
    SolveStatus.SOLVE_STATUS_UNKNOWN: ("None found", "bad"),
}


class CaseRow(NamedTuple):
    """One case in the study's table."""

    case: StudyCase
    label: list[str]
    outcome: str
    tone: str
    reason: str
    own: bool
    """The case is the line as it stands."""


def study_page(line: Line, result: StudyResult) -> str:
    """The HTML of a study of a validated line."""
    of_rules = result.kind == StudyKind.STUDY_KIND_RULES
    of_walking = result.kind == StudyKind.STUDY_KIND_WALKING
    varied = "Rules kept" if of_rules else _SWEPT.get(result.kind, "Value")
    if of_walking:
        varied = transition_words(line).capitalize()
    rows = [_row(line, result.kind, case) for case in result.cases]
    return render(
        "study.html",
        line=line,
        of_rules=of_rules,
        of_walking=of_walking,
        findings=walking_findings(line, result),
        of_moves=result.kind == StudyKind.STUDY_KIND_MAX_MOVES,
        varied=varied,
        rows=rows,
        counts=[case.solution.workers for case in result.cases if case.solution.workers],
        plot=_plot(rows, varied, joined=result.kind in _SWEPT),
    )


def _row(line: Line, kind: StudyKind.ValueType, case: StudyCase) -> CaseRow:
    outcome, tone = _OUTCOMES.get(case.solution.status, ("Not run", "fair"))
    reason = "" if case.solution.workers else sentence(case.solution.explanation)
    if kind == StudyKind.STUDY_KIND_RULES:
        rules = {"ergonomics": case.ergonomics, "zones": case.zones, "assignment": case.assignment}
        kept = [name for name, on in rules.items() if on]
        return CaseRow(case, kept or ["none"], outcome, tone, reason, all(rules.values()))
    if kind == StudyKind.STUDY_KIND_WALKING:
        label = "counted" if case.walking else "ignored"
        return CaseRow(case, [label], outcome, tone, reason, case.walking)
    label = "no limit" if math.isinf(case.value) else f"{case.value:.15g}"
    return CaseRow(case, [label], outcome, tone, reason, case.value == _own_value(line, kind))


def _own_value(line: Line, kind: StudyKind.ValueType) -> float | None:
    if kind == StudyKind.STUDY_KIND_ERGONOMIC_LIMIT:
        return line.ergonomic_limit if line.HasField("ergonomic_limit") else math.inf
    return line.cycle_time if kind == StudyKind.STUDY_KIND_CYCLE_TIME else None


def _plot(rows: list[CaseRow], varied: str, joined: bool) -> Plot:
    """The cases stand evenly apart, since one of them may be infinite, or no number at all."""
    stride = max(1, math.ceil(len(rows) / MOST_LABELS))
    workers, bounds, labels = [], [], []
    for place, row in enumerate(rows):
        x, solution, name = (place + 0.5) / len(rows), row.case.solution, ", ".join(row.label)
        labelled = place % stride == 0
        if count := solution.workers:
            workers.append(Point(x, count, f"{name}: {count:,}", f"{count:,}" if labelled else ""))
        if bound := solution.lower_bound:
            bounds.append(Point(x, bound, f"{name}: at least {bound:,}"))
        if labelled:
            labels.append((x, row.label if count else [*row.label, f"({row.outcome.lower()})"]))
    series = [
        Series("Workers", "best", workers, joined),
        Series("Lower bound", "bound", bounds, joined),
    ]
    return Plot(series, varied, labels)
