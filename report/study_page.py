"""The page of a study: a chart and a table of its cases."""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

from taktline.model.wording import transition_words
from taktline.report.balance.violations import sentence
from taktline.report.charts.plot import Plot, Point, Series
from taktline.report.overload_findings import overload_findings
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
    StudyKind.STUDY_KIND_EXTRA_WORKERS: "Extra workers allowed",
    StudyKind.STUDY_KIND_DRIFT: "Drift",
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


class StudyChart(NamedTuple):
    """One chart of the page, with its heading and how to read it."""

    title: str
    caption: str
    plot: Plot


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
        findings=[*walking_findings(line, result), *overload_findings(result)],
        of_moves=result.kind == StudyKind.STUDY_KIND_MAX_MOVES,
        varied=varied,
        rows=rows,
        counts=[case.solution.workers for case in result.cases if case.solution.workers],
        charts=list(_charts(result.kind, rows, varied)),
        with_overload=any(case.HasField("helpers") for case in result.cases),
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
    if kind == StudyKind.STUDY_KIND_DRIFT:
        return line.drift
    return line.cycle_time if kind == StudyKind.STUDY_KIND_CYCLE_TIME else None


def _charts(kind: StudyKind.ValueType, rows: list[CaseRow], varied: str) -> Iterator[StudyChart]:
    axis, against = _Axis(rows, varied, kind in _SWEPT), f"against the {varied.lower()}"
    has_overload = any(row.case.HasField("helpers") for row in rows)
    if has_overload and kind == StudyKind.STUDY_KIND_EXTRA_WORKERS:
        together = axis.series("Workers and helpers", "best", _together, _of_hundredths)
        workers = axis.series("Workers", "bound", _hundredths_of_workers, _of_hundredths)
        caption = "The gap between the lines is the helpers. Lower is fewer people in all."
        yield StudyChart(
            f"Workers and helpers {against}", caption, axis.plot(_of_hundredths, together, workers)
        )
    elif not (has_overload and kind == StudyKind.STUDY_KIND_DRIFT):
        titles = {
            StudyKind.STUDY_KIND_RULES: "What each kind of rule costs",
            StudyKind.STUDY_KIND_WALKING: f"The cost of {varied.lower()}",
        }
        whole = "{:,}".format
        workers = axis.series("Workers", "best", lambda c: c.solution.workers or None, whole)
        bounds = axis.series(
            "Lower bound", "bound", lambda c: c.solution.lower_bound or None, "at least {:,}".format
        )
        caption = (
            "Where the workers stand above the bound, a longer search may still close the gap."
        )
        yield StudyChart(
            titles.get(kind, f"Workers {against}"), caption, axis.plot(whole, workers, bounds)
        )
    if has_overload:
        helpers = axis.series("Helpers", "best", _helpers, _of_hundredths)
        caption = "The work that the workers cannot finish, in workers' worth."
        yield StudyChart(f"Helpers {against}", caption, axis.plot(_of_hundredths, helpers))


def _helpers(case: StudyCase) -> int | None:
    """In hundredths, since a plot takes whole numbers."""
    return round(100 * case.helpers) if case.HasField("helpers") else None


def _hundredths_of_workers(case: StudyCase) -> int | None:
    return 100 * case.solution.workers or None


def _together(case: StudyCase) -> int | None:
    helpers = _helpers(case)
    return None if helpers is None else 100 * case.solution.workers + helpers


def _of_hundredths(value: int) -> str:
    return f"{value / 100:,.2f}".removesuffix(".00")


class _Axis:
    """The cases stand evenly apart, since one of them may be infinite, or no number at all."""

    def __init__(self, rows: list[CaseRow], name: str, joined: bool) -> None:
        self._name, self._joined = name, joined
        stride = max(1, math.ceil(len(rows) / MOST_LABELS))
        self._places = [
            (row, (place + 0.5) / len(rows), place % stride == 0) for place, row in enumerate(rows)
        ]

    def series(
        self,
        name: str,
        look: str,
        figure: Callable[[StudyCase], int | None],
        written: Callable[[int], str],
    ) -> Series:
        """A point for each case that has the figure. Only the "best" look shows their values."""
        points = []
        for row, x, labelled in self._places:
            if (value := figure(row.case)) is not None:
                label = written(value) if labelled and look == "best" else ""
                points.append(Point(x, value, f"{', '.join(row.label)}: {written(value)}", label))
        return Series(name, look, points, self._joined)

    def plot(self, written: Callable[[int], str], *series: Series) -> Plot:
        """The label of a case without a balance says why it has none."""
        labels = [
            (
                x,
                row.label
                if row.case.solution.workers
                else [*row.label, f"({row.outcome.lower()})"],
            )
            for row, x, labelled in self._places
            if labelled
        ]
        return Plot(series, self._name, labels, written)
