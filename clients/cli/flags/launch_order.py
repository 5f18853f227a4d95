"""The flags that give a solution another sequence than its own."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from taktline.clients.cli.flags.declaring import flag, switch
from taktline.clients.cli.flags.line import LineFile
from taktline.model.errors import Fault, InputError

if TYPE_CHECKING:
    from taktline.model.valid_line import ValidLine
    from taktline.v1.solution_pb2 import Solution


@dataclass(frozen=True)
class LaunchFlags:
    """These flags choose the sequence that is judged or drawn with the balance."""

    sequence_file: Path | None = flag(
        "FILE", "A launch list, in place of the solution's sequence.", "--sequence"
    )
    as_listed: bool = switch("The orders as listed, in place of that sequence.")

    def read_solution(
        self, path: Path | None, line: "ValidLine", line_file: LineFile
    ) -> tuple["Solution", dict[str, list[str]]]:
        """The solution of the file, with the sequence that the flags ask for, and its people.

        Without a file it has no balance, and the orders as listed unless told.
        """
        from taktline.v1.solution_pb2 import Solution

        if faults := self._faults(path, line):
            raise InputError(faults)
        solution, people = line_file.read_solution(path, line) if path else (Solution(), {})
        if self.sequence_file:
            orders = line_file.read_solution(self.sequence_file, line).solution.sequence.orders[:]
            if not orders:
                message = "it has no sequence. A launch list has a column of order ids."
                raise InputError([Fault(str(self.sequence_file), message)])
            _replace_sequence(solution, orders)
        elif self.as_listed or not path:
            _replace_sequence(solution, line.book.listed)
        if solution.balance.assignments or not solution.sequence.orders:
            line_file.require_tasks(line)
        return solution, people

    def _faults(self, path: Path | None, line: "ValidLine") -> list[Fault]:
        if self.sequence_file and self.as_listed:
            return [Fault("as_listed", "give either this or --sequence.")]
        if line.message.orders:
            return []
        if self.sequence_file or self.as_listed:
            flag = "as_listed" if self.as_listed else "sequence_file"
            return [Fault(flag, "the line has no orders. Give them with --orders FILE.")]
        message = "name a SOLUTION to check. Only a line with orders can do without one."
        return [] if path else [Fault("", message)]


def _replace_sequence(solution: "Solution", orders: list[str]) -> None:
    """What the solution claimed of its own sequence goes with that."""
    if not solution.lower_bound:  # Its status is not about the workers.
        solution.ClearField("status")
    solution.ClearField("sequence")
    solution.sequence.orders.extend(orders)
