"""A balance's workers, as a table for people."""

from collections.abc import Iterator

from taktline.clients.cli.terminal import escaped
from taktline.clients.cli.text.columns import padded, wrapped
from taktline.model.valid_line import ValidLine
from taktline.model.wording import amount
from taktline.report.balance.floor import Floor, Slot

_TEXT_COLUMNS = ("Station", "Place")


def worker_rows(line: ValidLine, floor: Floor, width: int) -> Iterator[str]:
    """A row for each worker. Copies, places and walking have a column where the line has them."""
    workers = floor.workers
    columns = {"Station": [escaped(each.station) for each in workers]}
    if floor.has_copies:
        columns["Copies"] = [str(each.copies) for each in workers]
    columns["Worker"] = [str(each.number) for each in workers]
    if line.message.places:
        columns["Place"] = [escaped(each.place) for each in workers]
    columns["Load"] = [amount(each.load) for each in workers]
    columns["Busy"] = [f"{each.busy / each.time:.0%}" for each in workers]
    if line.has_transitions:
        shares = [f"{each.walking / each.time:.0%}" for each in workers]
        columns["Walking" if line.message.walks else "Setups"] = shares
    table = [padded([name, *cells], name in _TEXT_COLUMNS) for name, cells in columns.items()]
    tasks = [["Tasks (start-end)"], *(list(map(_slot, each.slots)) for each in workers)]
    for cells, slots in zip(zip(*table, strict=True), tasks, strict=True):
        yield from wrapped("  ".join([*cells, ""]), slots, width)


def _slot(slot: Slot) -> str:
    start = slot.start or 0
    return f"{escaped(slot.task)} ({amount(start)}-{amount(start + slot.duration)})"
