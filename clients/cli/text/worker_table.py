"""A balance's workers, as a table for people."""

from collections.abc import Iterator

from taktline.clients.cli.terminal import escaped
from taktline.clients.cli.text.columns import padded, wrapped
from taktline.model.valid_line import ValidLine
from taktline.model.weights import TICKS
from taktline.model.wording import amount
from taktline.report.balance.floor import Floor, Slot

_TEXT_COLUMNS = ("Station", "Place", "People")


def worker_rows(line: ValidLine, floor: Floor, width: int) -> Iterator[str]:
    """A row for each worker. Copies, places and walking have a column where the line has them."""
    workers = floor.workers
    columns = {"Station": [escaped(each.station) for each in workers]}
    if floor.has_copies:
        columns["Copies"] = [str(each.copies) for each in workers]
    columns["Worker"] = [str(each.number) for each in workers]
    if line.message.places:
        columns["Place"] = [escaped(each.place) for each in workers]
    if line.message.people:
        columns["People"] = [escaped(", ".join(each.people)) for each in workers]
    if line.message.safety_deviations:
        columns["Margin"] = [f"{each.margin / TICKS:.3g}" for each in workers]
    columns["Load"] = [amount(each.load) for each in workers]
    columns["Busy"] = [f"{each.busy / each.time:.0%}" for each in workers]
    if line.has_transitions:
        shares = [f"{each.walking / each.time:.0%}" for each in workers]
        columns["Setups" if line.message.setups and not line.message.walks else "Walking"] = shares
    table = [padded([name, *cells], name in _TEXT_COLUMNS) for name, cells in columns.items()]
    tasks = [
        ["Tasks (start-end)"],
        *([_slot(slot, floor) for slot in each.slots] for each in workers),
    ]
    for cells, slots in zip(zip(*table, strict=True), tasks, strict=True):
        yield from wrapped("  ".join([*cells, ""]), slots, width)


def _slot(slot: Slot, floor: Floor) -> str:
    start, leg = slot.start or 0, " back" * (slot.task in floor.line.returning)
    return f"{escaped(slot.task)} ({amount(start)}-{amount(start + slot.duration)}{leg})"
