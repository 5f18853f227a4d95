"""The page of a study: a chart and a table of its cases."""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

from taktline.report.balance.violations import sentence
from taktline.report.charts.plot import Plot, Point, Series
from taktline.report.rendering import render
from taktline.report.study_findings import column_key, study_findings
from taktline.report.study_table import case_name, status_word, study_table, varied, written_table
from taktline.v1.line_pb2 import Line
from taktline.v1.study_pb2 import StudyCase, StudyResult

MOST_LABELS = 16
HUNDREDTHS = 100
"""Helpers are drawn in these, since a plot takes whole numbers."""

CaseFigure = Callable[[StudyCase], float | None]

_TONES = {"optimal": "good", "infeasible": "bad", "unknown": "bad"}
_TITLES = {
    "rules": "What each kind of rule costs",
    "walking": "The cost of walks and setups",
    "shape": "What a U saves",
}


class CaseRow(NamedTuple):
    """One case in the study's table."""

    cells: list[str]
    tone: str
    reason: str
    own: bool
    """Whether the case is the line as it stands."""


class StudyChart(NamedTuple):
    """One chart of the page, with its heading and how to read it."""

    title: str
    caption: str
    plot: Plot


def study_page(line: Line, result: StudyResult) -> str:
    """The HTML of a study of a validated line."""
    headings, *cells = written_table(result)
    rows = [
        CaseRow(
            own_cells,
            _TONES.get(status_word(case), "fair"),
            "" if case.solution.workers else sentence(case.solution.explanation),
            _is_own(line, varied(result.kind), case),
        )
        for case, own_cells in zip(result.cases, cells, strict=True)
    ]
    return render(
        "study.html",
        line=line,
        findings=study_findings(line, result),
        key=column_key(result),
        headings=headings,
        rows=rows,
        counts=[case.solution.workers for case in result.cases if case.solution.workers],
        charts=list(_charts(result)),
    )


def _is_own(line: Line, kind: str, case: StudyCase) -> bool:
    if case.HasField("u_shaped"):
        return case.u_shaped == line.u_shaped
    if not case.HasField("value"):
        return case.walking or (case.ergonomics and case.zones and case.assignment)
    if any(case.limited in station.limits for station in line.stations):
        return False
    return case.value == {
        "ergonomic_limit": line.ergonomic_limit if line.HasField("ergonomic_limit") else math.inf,
        "station_limit": line.station_limits.get(case.limited, math.inf),
        "drift": line.drift,
        "cycle_time": line.cycle_time,
    }.get(kind)


def _charts(result: StudyResult) -> Iterator[StudyChart]:
    kind = varied(result.kind)
    against = f"against the {kind.replace('_', ' ')}"
    has_overload = any(case.HasField("helpers") for case in result.cases)
    if kind == "absence":
        plot = _plot(result, {"Lost output": lambda c: 100 * c.absence.lost_output}, HUNDREDTHS)
        yield StudyChart("What each absence costs", "The output that is lost, in per cent.", plot)
    elif any(case.HasField("meets_takt") for case in result.cases):
        plot = _plot(result, {"Time per unit": lambda c: c.solution.run.time_per_unit}, HUNDREDTHS)
        yield StudyChart("What the line really makes", "The time per unit of each run.", plot)
    elif has_overload and kind == "extra_workers":
        plot = _plot(result, {"Workers and helpers": _together, "Workers": _workers}, HUNDREDTHS)
        caption = "The gap between the lines is the helpers. Lower is fewer people in all."
        yield StudyChart(f"Workers and helpers {against}", caption, plot)
    elif not (has_overload and kind == "drift"):
        bound = {"Lower bound": lambda case: case.solution.lower_bound or None}
        plot = _plot(result, {"Workers": _workers, **bound}, 1)
        caption = "Where the workers stand above the bound, a longer search may close the gap."
        yield StudyChart(_TITLES.get(kind, f"Workers {against}"), caption, plot)
    if has_overload:
        caption = "The work that the workers cannot finish, in workers' worth."
        plot = _plot(result, {"Helpers": _helpers}, HUNDREDTHS)
        yield StudyChart(f"Helpers {against}", caption, plot)


def _workers(case: StudyCase) -> int | None:
    return case.solution.workers or None


def _helpers(case: StudyCase) -> float | None:
    return case.helpers if case.HasField("helpers") else None


def _together(case: StudyCase) -> float | None:
    return case.solution.workers + case.helpers if case.HasField("helpers") else None


def _plot(result: StudyResult, figures: dict[str, CaseFigure], parts: int) -> Plot:
    """A series for each figure, counted in so many parts of one. The first shows its values.

    The cases stand evenly apart, since one of them may be infinite, or no number at all.
    """

    def written(value: int) -> str:
        return f"{value / parts:,.2f}".removesuffix(".00")

    axis, cases = next(iter(study_table(result)[0]), "").replace("_", " "), result.cases
    axis = varied(result.kind) if varied(result.kind) in _TITLES else axis
    stride = max(1, math.ceil(len(cases) / MOST_LABELS))
    is_sweep = varied(result.kind) not in _TITLES
    points: dict[str, list[Point]] = {name: [] for name in figures}
    labels = []
    for at, case in enumerate(cases):
        x, is_labelled = (at + 0.5) / len(cases), at % stride == 0
        names = case_name(result.kind, case).removeprefix(f"{axis} ").split(" + ")
        if is_labelled:
            remark = "unsettled" * case.unsettled if case.solution.workers else status_word(case)
            labels.append((x, [*names, f"({remark})"] if remark else names))
        for rank, (name, figure) in enumerate(figures.items()):
            if (found := figure(case)) is not None:
                text = written(value := round(parts * found))
                label = text if is_labelled and not rank else ""
                points[name].append(Point(x, value, f"{', '.join(names)}: {text}", label))
    looks = zip(points.items(), ("best", "bound"), strict=False)
    series = [Series(name, look, own, is_sweep) for (name, own), look in looks]
    return Plot(series, axis.capitalize(), labels, written)
