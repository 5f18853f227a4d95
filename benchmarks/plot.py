"""Draws workers against time: a panel for each line, and a colour for each solver."""

from pathlib import Path

from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from benchmarks.records import RunRecord
from benchmarks.solvers import SOLVERS

PANELS_ACROSS = 3
EARLIEST_SECONDS = 0.01


def draw(runs: list[RunRecord], path: Path) -> None:
    """Saves the plot of the runs, in the format that the path's extension names."""
    lines = list(dict.fromkeys((run.suite, run.line) for run in runs))
    across = min(PANELS_ACROSS, len(lines))
    down = -(-len(lines) // across)
    figure = Figure(figsize=(max(5, 3.6 * across), 2.7 * down + 0.4), layout="constrained")
    legend: dict[str, Line2D] = {}
    for panel, line in enumerate(lines, start=1):
        axes = figure.add_subplot(down, across, panel)
        _draw_line(axes, [run for run in runs if (run.suite, run.line) == line])
        legend |= {str(curve.get_label()): curve for curve in axes.lines}
    figure.legend(legend.values(), legend.keys(), loc="outside upper center", ncols=4)
    # Without a date and with fixed ids, the same runs give the same file.
    with rc_context({"svg.hashsalt": "taktline", "svg.fonttype": "none"}):
        figure.savefig(path, metadata={"Date": None} if path.suffix == ".svg" else None)


def _draw_line(axes: Axes, runs: list[RunRecord]) -> None:
    for run in runs:
        if not run.trace:
            continue
        steps = [*run.trace, (run.seconds, run.trace[-1][1])]
        axes.step(
            [max(seconds, EARLIEST_SECONDS) for seconds, _ in steps],
            [workers for _, workers in steps],
            where="post",
            color=f"C{SOLVERS.index(run.settings.solver)}",
            label=run.settings.solver,
            marker="o",
            markevery=[-1],
            markerfacecolor=None if run.proven else "white",
        )
    if bound := max(run.bound for run in runs):
        axes.axhline(bound, color="grey", linestyle=":", label="lower bound (filled dot: proven)")
    solvers = {run.settings.solver for run in runs}
    if empty_handed := solvers - {run.settings.solver for run in runs if run.trace}:
        note = f"no balance: {', '.join(sorted(empty_handed))}"
        axes.text(0.97, 0.95, note, transform=axes.transAxes, ha="right", va="top", size="small")
    result = "cycle" if runs[0].settings.crew else "workers"
    axes.set(title=runs[0].line, xscale="log", xlabel="seconds", ylabel=result)
    axes.set_xlim(0.8 * EARLIEST_SECONDS, 1.3 * max(max(run.seconds for run in runs), 1))
    axes.yaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
