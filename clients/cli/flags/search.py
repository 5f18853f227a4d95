"""The flags of every command that starts a search."""

from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from taktline.clients.cli.flags.line import LineFlags
from taktline.clients.cli.flags.tasks import require_tasks
from taktline.model.errors import Fault, InputError

if TYPE_CHECKING:
    from taktline.model.options import Keywords
    from taktline.model.valid_line import ValidLine
    from taktline.v1.solution_pb2 import Solution
    from taktline.wire.options import SequenceKeywords

BalanceFile = Annotated[
    Path | None,
    Argument(metavar="SOLUTION", readable=False, help="The balance: a .json, .csv or .xlsx."),
]


@dataclass(frozen=True)
class BudgetFlags:
    """The flags that `solve` and `sequence` share, each named as the keyword that it sets."""

    time_limit: Annotated[
        float | None, Option(metavar="SECONDS", help="60 unless told, or none with a work limit.")
    ] = None
    work_limit: Annotated[
        float | None,
        Option(metavar="UNITS", help="About a second each. With one thread, runs repeat exactly."),
    ] = None
    threads: Annotated[int | None, Option(metavar="N", help="One per core unless told.")] = None
    seed: Annotated[int, Option(metavar="K", help="Seeds the random choices.")] = 0

    def sequence_request(
        self, path: Path, solution_path: Path | None, line_flags: LineFlags
    ) -> tuple["ValidLine", "Solution | None", "SequenceKeywords"]:
        """Reads the line and any balance. Raises `InputError` for a malformed request."""
        from taktline.model.options import Options
        from taktline.solver.request.sequence import validate_for_sequence

        if faults := list(Options(**self._limits()).faults()):
            raise InputError(faults)
        line = line_flags.read(path, needs_cycle=False)
        if not line.message.orders:
            message = "the line has no orders to put in sequence. Give them with --orders FILE."
            raise InputError([Fault(str(path), message)])
        given = line_flags.read_solution(solution_path, line) if solution_path else None
        return validate_for_sequence(line, given), given, self._limits()

    def _limits(self) -> "Keywords":
        return {
            "time_limit": self.time_limit,
            "work_limit": self.work_limit,
            "threads": self.threads,
            "seed": self.seed,
        }


@dataclass(frozen=True)
class SearchFlags(BudgetFlags):
    """The flags of a solve, each named as the keyword of `solve` that it sets."""

    engine: Annotated[
        str,
        Option(metavar="NAME", help="hybrid, heuristic (no CP-SAT), cp (CP-SAT alone) or ip."),
    ] = "hybrid"
    workers: Annotated[
        int | None, Option(metavar="N", help="Find the shortest cycle for at most N workers.")
    ] = None
    then: Annotated[
        list[str] | None,
        Option(
            metavar="AIM,...",
            help="Second aims, in order: level, overload, strain, stations, horizontal; or none. "
            "Unless told: overload on a line with orders, and else level.",
        ),
    ] = None
    extra_workers: Annotated[
        int, Option(metavar="N", help="The second aims may use N workers more than the fewest.")
    ] = 0
    current: Annotated[
        Path | None,
        Option("--from", metavar="CURRENT", readable=False, help="Today's balance, to rebalance."),
    ] = None
    max_moves: Annotated[
        int | None, Option(metavar="N", help="The most tasks that may change station.")
    ] = None
    frozen_tasks: Annotated[
        list[str] | None,
        Option("--freeze-task", metavar="ID,...", help="Keep their station and worker."),
    ] = None
    frozen_stations: Annotated[
        list[str] | None,
        Option("--freeze-station", metavar="ID,...", help="Keep them as they are."),
    ] = None

    def request(
        self, path: Path, line_flags: LineFlags, *, needs_cycle: bool = True
    ) -> tuple["ValidLine", "Keywords"]:
        """Reads the line and any current balance. Raises `InputError` for what `solve` refuses."""
        from taktline.model.options import Keywords, Options
        from taktline.solver.request.validation import option_faults_for

        needs_cycle = needs_cycle and self.workers is None
        valid, workers_in_file = line_flags.read_request(path, needs_cycle=needs_cycle)
        require_tasks(valid, path)
        line = valid.message
        then = _split(self.then) if self.then else None
        keywords = Keywords(
            **self._limits(),
            engine=self.engine,
            current=line_flags.read_solution(self.current, valid) if self.current else None,
            max_moves=self.max_moves,
            frozen_tasks=_split(self.frozen_tasks or [], {task.id for task in line.tasks}),
            frozen_stations=_split(self.frozen_stations or [], {each.id for each in line.stations}),
            then=[] if then == ["none"] else then,
            workers=workers_in_file if needs_cycle else self.workers,
            extra_workers=self.extra_workers,
        )
        if faults := option_faults_for(line, Options(**keywords)):
            raise InputError(faults)
        return valid, keywords


def _split(arguments: list[str], ids: Collection[str] = ()) -> list[str]:
    """A flag may be repeated, or list several. A comma that is part of an id stays."""
    return [
        item
        for argument in arguments
        for item in ([argument] if argument in ids else map(str.strip, argument.split(",")))
    ]
