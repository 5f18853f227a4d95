"""The reading of a table: which sheet, rows and columns mean what, and what is in doubt."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from taktline.formats.reading.doubts import Asking, Doubt
from taktline.model.errors import Fault
from taktline.v1.line_pb2 import Line


@dataclass
class Reading:
    """How a file was understood, as far as the reader came. Columns count from 0."""

    sheets: dict[str, str] = field(default_factory=dict)
    """The role of each sheet by its name, or "" for none. A text file has one, named ""."""
    cells: dict[int, dict[int, str]] = field(default_factory=dict)
    """The filled cells of the tasks' sheet, by the row's number and the column."""
    turned: bool = False
    """Whether the tasks run across, so that each row of `cells` is a column of the file."""
    header: int | None = None
    """The number of the header's row, if there is one."""
    columns: dict[str, list[int]] = field(default_factory=dict)
    """The columns of each field, which is named as in `--column`."""
    task_rows: list[int] = field(default_factory=list)
    """The numbers of the rows that are tasks, in order."""
    task_ids: list[str] = field(default_factory=list)
    """The id of the task in each of those rows. The line may have more, for further people."""
    skipped_rows: dict[int, str] = field(default_factory=dict)
    """What each other row was taken for, such as "a total"."""
    notes: list[Fault] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)
    line: Line | None = None
    """The valid line, or None if there are faults."""

    @property
    def doubts(self) -> list[Doubt]:
        """The questions that have to be answered before there is a line."""
        return _doubts_in(self.faults)

    @property
    def assumptions(self) -> list[Doubt]:
        """What the reader has decided by the cells, each with the answers that overrule it."""
        return _doubts_in(self.notes)


def _doubts_in(messages: Iterable[Fault]) -> list[Doubt]:
    return [doubt for _, text in messages if isinstance(text, Asking) for doubt in text.doubts]
