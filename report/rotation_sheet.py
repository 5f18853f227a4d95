"""A rotation as a table and in sentences, which the terminal, the page and a spreadsheet share."""

from taktline.model.valid_line import ValidLine
from taktline.model.weights import ticks
from taktline.model.wording import amount, counted
from taktline.report.study_table import Cell
from taktline.v1.rotation_pb2 import Rotation


def rotation_table(line: ValidLine, rotation: Rotation) -> tuple[list[str], list[list[Cell]]]:
    """The columns, and a row for each person."""

    def post(station: str, worker: int) -> str:
        is_alone = line.places(station) == 1 and not line.message.places
        return (
            station
            if is_alone or not worker
            else f"{station} / {line.place_name(worker) or worker}"
        )

    periods = [f"Period {number}" for number in range(1, len(rotation.periods) + 1)]
    rows: list[list[Cell]] = [
        [
            each.person,
            *(post(*seat) or "-" for seat in zip(each.stations, each.workers, strict=True)),
            round(each.strain, 2),
            round(each.strain_standing_still, 2),
        ]
        for each in rotation.people
    ]
    return ["Person", *periods, "Strain", "Standing still"], rows


def written_rotation(line: ValidLine, rotation: Rotation) -> list[list[str]]:
    """The table in words for people, with its headings first."""
    columns, rows = rotation_table(line, rotation)
    return [columns, *([_text(cell) for cell in row] for row in rows)]


def rotation_findings(rotation: Rotation) -> list[str]:
    """The highest strain beside that of standing still, and the repeats."""
    highest, bound = rotation.highest_strain, rotation.highest_strain_bound
    proof = (
        "which is the least" if bound >= highest else f"and no rotation has below {_text(bound)}"
    )
    strain = (
        f"The highest strain is {_text(highest)}, {proof}. "
        f"Standing still, it is {_text(rotation.highest_strain_standing_still)}."
    )
    return [
        strain if highest else "No task has an ergonomic score, so only the repeats count.",
        f"{counted(rotation.repeats, 'repeat')} of a post in two periods in a row.",
    ]


def _text(cell: Cell) -> str:
    return amount(ticks(round(cell, 2))) if isinstance(cell, float) else str(cell)
