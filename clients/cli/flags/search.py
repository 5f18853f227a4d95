"""The flags of every command that starts a search."""

import re
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast

from taktline.clients.cli.flags.declaring import argument, flag, switch
from taktline.clients.cli.flags.line import LineFile
from taktline.model.errors import Fault, InputError

if TYPE_CHECKING:
    from taktline.model.options import Keywords
    from taktline.model.valid_line import ValidLine
    from taktline.v1.solution_pb2 import Solution
    from taktline.wire.options import SequenceKeywords

BALANCE_FILE = argument("SOLUTION", "The balance: a .json, .csv or .xlsx.", None)


@dataclass(frozen=True)
class BudgetFlags:
    """The flags that `solve` and `sequence` share, each named as the keyword that it sets."""

    time_limit: float | None = flag("SECONDS", "60 unless told, or none with a work limit.")
    work_limit: float | None = flag(
        "UNITS", "About a second each. With one thread, runs repeat exactly."
    )
    threads: int | None = flag("N", "One per core unless told.")
    seed: int = flag("K", "Seeds the random choices.", default=0)

    def sequence_request(
        self, line_file: LineFile, solution_path: Path | None
    ) -> tuple["ValidLine", "Solution | None", "SequenceKeywords"]:
        """Reads the line and any balance. Raises `InputError` for a malformed request."""
        from taktline.model.options import Options
        from taktline.solver.request.sequence import validate_for_sequence

        if faults := list(Options(**vars(self)).faults()):
            raise InputError(faults)
        line = line_file.read(needs_cycle=False)
        if not line.message.orders:
            message = "the line has no orders to put in sequence. Give them with --orders FILE."
            raise InputError([Fault(str(line_file.path), message)])
        given = line_file.read_solution(solution_path, line).solution if solution_path else None
        return validate_for_sequence(line, given), given, cast("SequenceKeywords", vars(self))


@dataclass(frozen=True)
class SearchFlags(BudgetFlags):
    """The flags of a solve, each named as the keyword of `solve` that it sets."""

    engine: str = flag(
        "NAME", "hybrid, heuristic (no CP-SAT), cp (CP-SAT alone) or ip.", default="hybrid"
    )
    workers: str | None = flag(
        "N|all", "Find the shortest cycle for at most N workers, or for all who are present."
    )
    then: list[str] | None = flag(
        "AIM,...",
        "Second aims, in order: level, overload, strain, stations, horizontal; or none. "
        "Unless told: overload on a line with orders, and else level.",
    )
    extra_workers: int = flag(
        "N", "The second aims may use N workers more than the fewest.", default=0
    )
    current: Path | None = flag("CURRENT", "Today's balance, to rebalance.", "--from")
    fewest_moves: bool | None = switch(
        "What comes first with --from. Unless told: the moves with --absent, and else the workers.",
        "--fewest-moves/--fewest-workers",
        default=None,
    )
    max_moves: int | None = flag("N", "The most tasks that may change station.")
    frozen_tasks: list[str] | None = flag(
        "ID,...", "Keep their station and worker.", "--freeze-task"
    )
    frozen_stations: list[str] | None = flag("ID,...", "Keep them as they are.", "--freeze-station")

    def request(
        self, line_file: LineFile, *, needs_cycle: bool = True
    ) -> tuple["ValidLine", "Keywords"]:
        """Reads the line and any current balance. Raises `InputError` for what `solve` refuses."""
        from taktline.model.options import Options
        from taktline.solver.request.validation import option_faults_for

        needs_cycle = needs_cycle and self.workers is None
        valid, workers_in_file = line_file.read_request(needs_cycle=needs_cycle)
        line_file.require_tasks(valid)
        then = _split(self.then) if self.then else None
        is_morning = line_file.absent and self.current and not (self.workers or self.extra_workers)
        keywords: Any = vars(self) | {
            "current": self.current and line_file.read_solution(self.current, valid).solution,
            "frozen_tasks": _split(self.frozen_tasks or [], valid.tasks),
            "frozen_stations": _split(self.frozen_stations or [], valid.listed_places),
            "then": [] if then == ["none"] else then,
            "workers": workers_in_file if needs_cycle else _crew(self.workers, valid),
            "fewest_moves": bool(is_morning) if self.fewest_moves is None else self.fewest_moves,
        }
        if faults := option_faults_for(valid.message, Options(**keywords)):
            raise InputError(faults)
        return valid, keywords


def _crew(text: str | None, line: "ValidLine") -> int | str | None:
    """Anything that is no number goes on as it is, for the options to refuse."""
    if text == "all" and not line.message.people:
        raise InputError([Fault("workers", "all needs a line with people. Give --people FILE.")])
    return int(text) if text and re.fullmatch("[-+]?[0-9]{1,18}", text) else text


def _split(arguments: list[str], ids: Collection[str] = ()) -> list[str]:
    """A flag may be repeated, or list several. A comma that is part of an id stays."""
    return [
        item
        for argument in arguments
        for item in ([argument] if argument in ids else map(str.strip, argument.split(",")))
    ]
