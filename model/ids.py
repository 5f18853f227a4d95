"""Ids that are empty or repeated, and references to ids that the line does not have."""

from collections.abc import Iterator, Sequence

from taktline.model.errors import Fault
from taktline.model.spelling import Speller, plural
from taktline.v1.line_pb2 import Model, Order, Person, Place, Station, Task


class Ids:
    """The ids of one kind of thing, each with the first row that has it."""

    def __init__(
        self, kind: str, things: Sequence[Task | Station | Model | Place | Order | Person]
    ) -> None:
        self.kind = kind
        self.listed = [thing.id for thing in things]
        self.row = dict(zip(self.listed[::-1], reversed(range(len(things))), strict=True))
        self.row.pop("", None)
        self._speller = Speller(self.row)

    def faults(self) -> Iterator[Fault]:
        """The ids that are empty or repeated."""
        if len(self.row) == len(self.listed):
            return
        for row, name in enumerate(self.listed):
            place = f"{plural(self.kind)}[{row}].id"
            if not name:
                yield Fault(place, f"this {self.kind} has no id.")
            elif self.row[name] != row:
                yield Fault(place, f'an earlier {self.kind} has the id "{name}" too. Rename one.')

    def loop(self, rows: Sequence[int]) -> str:
        """These rows' ids with arrows between them, and back to the first."""
        return " -> ".join(f'"{self.listed[row]}"' for row in [*rows, rows[0]])

    def unknown(self, place: str, lead: str, name: str, besides: str = "") -> Fault:
        """The fault of naming an id that is not among these, with the likeliest one that is."""
        suggestion = self._speller.suggestion(name, besides)
        return Fault(place, f'{lead} "{name}", which is not a {self.kind} of the line.{suggestion}')
