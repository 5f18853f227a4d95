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


_RUNS = MarkdownTable(
    *("Line".ljust(20), "Solver".ljust(12), " Seed", " Workers", " Bound", "Status".ljust(10)),
    *(" Target", " First s", " Best s", " Total s", " Peak MB", "Remarks"),
)
_TOTALS = MarkdownTable(
    *("Solver".ljust(12), " Runs", " Balanced", " Workers", " On target", " Proven"),
    *(" Total s", " Median s", " Peak MB", " Errors"),
)


def suite_heading(suite: str) -> str:
    """A suite's title, and the heading of its table of runs."""
    return f"\n## {suite}\n\n{_RUNS.heading()}"


def run_row(run: RunRecord) -> str:
    """One run as a row of its suite's table."""
    remarks = "; ".join([*(f"**{error}**" for error in run.errors), *run.notes])
    return _RUNS.row(
        *(run.line, run.settings.solver, run.settings.seed, run.workers, run.bound or None),
        *(run.status.lower(), run.target, _seconds(run.first_after), _seconds(run.best_after)),
        *(_seconds(run.seconds), _peak([run]), remarks),
    )


def totals(runs: Sequence[RunRecord]) -> str:
    """One row for each solver. Its workers are summed over the runs that found a balance."""
    rows = ["", _TOTALS.heading()]
    for solver in dict.fromkeys(run.settings.solver for run in runs):
        own = [run for run in runs if run.settings.solver == solver]
        counts = [run.workers for run in own if run.workers]
        met = [bool(run.workers and run.workers <= run.target) for run in own if run.target]
        times = [run.seconds for run in own]
        rows.append(
            _TOTALS.row(
                *(solver, len(own), len(counts), sum(counts)),
                f"{sum(met)} of {len(met)}" if met else None,
                sum(run.proven for run in own),
                *(_seconds(sum(times)), _seconds(median(times)), _peak(own)),
                sum(len(run.errors) for run in own),
            )
        )
    return "\n".join(rows)


def _seconds(seconds: float | None) -> str | None:
    return None if seconds is None else f"{seconds:.2f}"


def _peak(runs: Iterable[RunRecord]) -> int | None:
    return max((round(run.megabytes) for run in runs if run.megabytes), default=None)
