"""Runs as Markdown tables, whose rows line up although they are printed one by one."""

from collections.abc import Iterable, Sequence
from statistics import median

from benchmarks.records import RunRecord


class MarkdownTable:
    """Formats rows to columns of fixed widths."""

    def __init__(self, *columns: str) -> None:
        """A column is its heading, padded to its width: on the left if it holds numbers."""
        self._columns = columns

    def heading(self) -> str:
        """The row of headings, and the rule under it."""
        rules = [
            "-" * (len(column) - 1) + (":" if column.startswith(" ") else "-")
            for column in self._columns
        ]
        return f"{self.row(*self._columns)}\n{self.row(*rules)}"

    def row(self, *cells: object) -> str:
        """One row, with each cell padded to its column. None is an empty cell."""
        texts = ("" if cell is None else str(cell).replace("|", r"\|") for cell in cells)
        padded = (
            text.rjust(len(column)) if column.startswith(" ") else text.ljust(len(column))
            for text, column in zip(texts, self._columns, strict=True)
        )
        return f"| {' | '.join(padded)} |"


_TOTALS = MarkdownTable(
    *("Solver".ljust(12), " Runs", " Balanced", "     Sum", " On target", " At best known"),
    *(" At known bound", "   Gap", " Proven", " Total s", " Median s", " Peak MB", " Errors"),
)


def suite_heading(suite: str, of_cycles: bool = False) -> str:
    """A suite's title, and the heading of its table of runs."""
    return f"\n## {suite}\n\n{_runs_table(of_cycles).heading()}"


def run_row(run: RunRecord) -> str:
    """One run as a row of its suite's table."""
    remarks = "; ".join([*(f"**{error}**" for error in run.errors), *run.notes])
    return _runs_table(bool(run.settings.crew)).row(
        *(run.line, run.settings.solver, run.settings.seed, _figure(run.result)),
        *(_figure(run.bound or None), run.status.lower(), run.target, run.known_bound),
        *(_seconds(run.first_after), _seconds(run.best_after)),
        *(_seconds(run.seconds), _peak([run]), remarks),
    )


def totals(runs: Sequence[RunRecord]) -> str:
    """One row for each solver.

    The sum of the results, and their gap to the solver's own bounds, are of the runs with a
    balance. A run is at the best known if it is no worse, and at the known bound if its own bound
    is no lower.
    """
    rows = ["", _TOTALS.heading()]
    for solver in dict.fromkeys(run.settings.solver for run in runs):
        own = [run for run in runs if run.settings.solver == solver]
        balanced = [(run.result, run.bound) for run in own if run.result]
        times = [run.seconds for run in own]
        rows.append(
            _TOTALS.row(
                *(solver, len(own), len(balanced), _figure(sum(result for result, _ in balanced))),
                _share([_reaches(run, run.target) for run in own if run.target]),
                _share([_reaches(run, run.best_known) for run in own if run.best_known]),
                _share([run.bound >= run.known_bound for run in own if run.known_bound]),
                _figure(sum(result - bound for result, bound in balanced)),
                sum(run.proven for run in own),
                *(_seconds(sum(times)), _seconds(median(times)), _peak(own)),
                sum(len(run.errors) for run in own),
            )
        )
    return "\n".join(rows)


def _runs_table(of_cycles: bool) -> MarkdownTable:
    return MarkdownTable(
        *("Line".ljust(20), "Solver".ljust(12), " Seed", "   Cycle" if of_cycles else " Workers"),
        *(" Bound", "Status".ljust(10), " Target", " Known bound"),
        *(" First s", " Best s", " Total s", " Peak MB", "Remarks"),
    )


def _reaches(run: RunRecord, figure: int) -> bool:
    return bool(run.result and run.result <= figure)


def _share(outcomes: list[bool]) -> str | None:
    return f"{sum(outcomes)} of {len(outcomes)}" if outcomes else None


def _figure(figure: float | None) -> str | None:
    return None if figure is None else f"{figure:.12g}"


def _seconds(seconds: float | None) -> str | None:
    return None if seconds is None else f"{seconds:.2f}"


def _peak(runs: Iterable[RunRecord]) -> int | None:
    return max((round(run.megabytes) for run in runs if run.megabytes), default=None)
