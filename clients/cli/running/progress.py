"""A running search on standard error: a row that redraws itself, or plain rows for a log."""

import math
import sys
import time

from taktline.clients.cli import terminal
from taktline.clients.cli.text.phrases import (
    engine_name,
    is_sequence_alone,
    move_counts,
    outcome,
    result_and_bound,
    sequence_costs,
)
from taktline.v1.solution_pb2 import Solution
from taktline.wire.background import BackgroundSolve

REDRAW_SECONDS = 0.1


def follow(search: BackgroundSolve, time_limit: float, sought: str = "balance") -> None:
    """Returns when the search has ended."""
    redraws = terminal.width(sys.stderr) is not None
    while not search.finished:
        incumbent = search.next_incumbent(REDRAW_SECONDS)
        elapsed = time.monotonic() - search.started
        if redraws:
            _redraw(
                _status(
                    _found(search.best) if search.best else f"no {sought} yet", elapsed, time_limit
                )
            )
        elif incumbent:
            terminal.tell(_status(_found(incumbent), elapsed, time_limit))
    if redraws:
        _redraw("")


def _found(best: Solution) -> str:
    if is_sequence_alone(best):
        return outcome(best)
    moves = f", {move_counts(best.rebalancing)}" if best.HasField("rebalancing") else ""
    if best.HasField("sequence"):
        return f"{result_and_bound(best)}{moves}; {sequence_costs(best.sequence)}"
    return f"{result_and_bound(best)}{moves} ({engine_name(best)})"


def _status(found: str, elapsed: float, time_limit: float) -> str:
    if math.isinf(time_limit):
        return f"{elapsed:5.1f} s  {found}"
    return f"{elapsed:5.1f} s  {found}, {max(time_limit - elapsed, 0):.0f} s left"


def _redraw(row: str) -> None:
    """Spaces wipe the row before, since the old console of Windows prints an escape as text."""
    # A row that wrapped could not be taken back.
    room = (terminal.width(sys.stderr) or 80) - 1
    terminal.tell_verbatim(f"\r{row[:room].ljust(room)}\r")
