"""The page of a study: a chart and a table of its cases."""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

from taktline.report.balance.violations import sentence
from taktline.report.charts.plot import Plot, Point, Series
from taktline.report.rendering import render
from taktline.report.study_findings import column_key, study_findings
from taktline.report.study_table import case_name, status_word, varied, written_table
from taktline.v1.line_pb2 import Line
from taktline.v1.study_pb2 import StudyCase, StudyKind, StudyResult

MOST_LABELS = 16

_TONES = {"optimal": "good", "infeasible": "bad", "unknown": "bad"}
_TITLES = {"rules": "What each kind of rule costs", "walking": "The cost of walks and setups"}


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
    if not case.HasField("value"):
        return case.walking or (case.ergonomics and case.zones and case.assignment)
    return case.value == {
        "ergonomic_limit": line.ergonomic_limit if line.HasField("ergonomic_limit") else math.inf,
        "station_limit": line.station_limits.get(case.limited, math.inf),
        "drift": line.drift,
        "cycle_time": line.cycle_time,
    }.get(kind)


def _charts(result: StudyResult) -> Iterator[StudyChart]:
    kind, axis = varied(result.kind), _Axis(result)
    against = f"against the {axis.name.lower()}"
    has_overload = any(case.HasField("helpers") for case in result.cases)
    if has_overload and kind == "extra_workers":
        together = axis.series("Workers and helpers", "best", _together, _of_hundredths)
        workers = axis.series("Workers", "bound", _hundredths_of_workers, _of_hundredths)
        caption = "The gap between the lines is the helpers. Lower is fewer people in all."
        yield StudyChart(
            f"Workers and helpers {against}", caption, axis.plot(_of_hundredths, together, workers)
        )
    elif not (has_overload and kind == "drift"):
        whole = "{:,}".format
        workers = axis.series("Workers", "best", lambda c: c.solution.workers or None, whole)
        bounds = axis.series(
            "Lower bound", "bound", lambda c: c.solution.lower_bound or None, "at least {:,}".format
        )
        title = _TITLES.get(kind, f"Workers {against}")
        caption = "Where the workers stand above the bound, a longer search may close the gap."
        yield StudyChart(title, caption, axis.plot(whole, workers, bounds))
    if has_overload:
        helpers = axis.series("Helpers", "best", _helpers, _of_hundredths)
        caption = "The work that the workers cannot finish, in workers' worth."
        yield StudyChart(f"Helpers {against}", caption, axis.plot(_of_hundredths, helpers))


def _helpers(case: StudyCase) -> int | None:
    """The case's helpers in hundredths, since a plot takes whole numbers."""
    return round(100 * case.helpers) if case.HasField("helpers") else None


def _hundredths_of_workers(case: StudyCase) -> int | None:
    return 100 * case.solution.workers or None


def _together(case: StudyCase) -> int | None:
    helpers = _helpers(case)
    return None if helpers is None else 100 * case.solution.workers + helpers


def _of_hundredths(value: int) -> str:
    return f"{value / 100:,.2f}".removesuffix(".00")


class _Axis:
    """The axis of the cases. They stand evenly apart, since one may be infinite or no number."""

    def __init__(self, result: StudyResult) -> None:
        self.name = varied(result.kind).replace("_", " ").capitalize()
        self._joined = varied(result.kind) not in _TITLES
        count = len(result.cases)
        stride = max(1, math.ceil(count / MOST_LABELS))
        self._places = [
            (case, self._label(result.kind, case), (place + 0.5) / count, place % stride == 0)
            for place, case in enumerate(result.cases)
        ]

    def _label(self, kind: StudyKind.ValueType, case: StudyCase) -> list[str]:
        return case_name(kind, case).removeprefix(f"{self.name.lower()} ").split(" + ")

    def series(
        self,
        name: str,
        look: str,
        figure: Callable[[StudyCase], int | None],
        written: Callable[[int], str],
    ) -> Series:
        """A point for each case that has the figure. Only the "best" look shows their values."""
        points = []
        for case, names, x, labelled in self._places:
            if (value := figure(case)) is not None:
                label = written(value) if labelled and look == "best" else ""
                points.append(Point(x, value, f"{', '.join(names)}: {written(value)}", label))
        return Series(name, look, points, self._joined)

    def plot(self, written: Callable[[int], str], *series: Series) -> Plot:
        """The chart of these series. A case's label says if it is unsettled or has no balance."""
        labels = [
            (x, [*names, *_remarks(case)]) for case, names, x, labelled in self._places if labelled
        ]
        return Plot(series, self.name, labels, written)


def _remarks(case: StudyCase) -> list[str]:
    return ["(unsettled)"] * case.unsettled if case.solution.workers else [f"({status_word(case)})"]
