"""What a rebalancing found and what it changes, as rows of text for people."""

from collections.abc import Iterator

from taktline.model.valid_line import ValidLine
from taktline.model.wording import counted, listed
from taktline.v1.solution_pb2 import Move, Rebalancing

MOST_VIOLATIONS = 20
"""So many violations of the current balance are printed. The report has them all."""


def review_rows(rebalancing: Rebalancing) -> Iterator[str]:
    """How the current balance has gone out of date."""
    if added := rebalancing.added_tasks:
        yield f"New: {listed('task', added)}."
    if removed := rebalancing.removed_tasks:
        yield f"Gone: {listed('task', removed)}."
    if broken := rebalancing.broken_before:
        yield f"The current balance has {counted(len(broken), 'violation')}:"
        yield from (f"  {violation.message}" for violation in broken[:MOST_VIOLATIONS])
        if len(broken) > MOST_VIOLATIONS:
            yield f"  and {len(broken) - MOST_VIOLATIONS} more."
    if added or removed or broken:
        yield ""


def move_rows(line: ValidLine, rebalancing: Rebalancing) -> Iterator[str]:
    """The tasks that change station, and then those that change worker."""
    for title, moves in (
        ("Moves:", rebalancing.moves),
        ("Changes of worker:", rebalancing.worker_changes),
    ):
        if moves:
            yield title
            yield from (_move(line, move) for move in moves)
            yield ""
    if rebalancing.person_changes:
        yield "People:"
        for each in rebalancing.person_changes:
            old = _seat(line, each.from_station, each.from_worker) if each.from_station else "spare"
            new = _seat(line, each.to_station, each.to_worker) if each.to_station else "spare"
            is_absent = each.person not in line.staff.present
            yield f"  {each.person}: {old} -> {'absent' if is_absent else new}"
        yield ""


def _move(line: ValidLine, move: Move) -> str:
    old = _seat(line, move.from_station, move.from_worker)
    return f"  {move.task}: {old} -> {_seat(line, move.to_station, move.to_worker)}"


def _seat(line: ValidLine, station: str, worker: int) -> str:
    if not worker:
        return f"station {station}"
    place = line.place_name(worker)
    return f"station {station}, worker {worker}" + (f" ({place})" if place else "")
