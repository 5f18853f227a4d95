"""Reads a solution from a table or a workbook: its balance, its sequence, or both."""

from contextlib import suppress

from taktline.formats.files.findings import Findings
from taktline.formats.reading.hints import Hints
from taktline.formats.tables.balance_reader import holds_balance, read_balance
from taktline.formats.tables.cells.sheet import Sheet
from taktline.formats.tables.cells.synonyms import SHEETS
from taktline.formats.tables.launch_reader import LaunchLists
from taktline.formats.tables.layout.table_file import TableFile, TableSource
from taktline.formats.tables.text.delimited import OF_TASKS
from taktline.model.errors import InputError
from taktline.v1.line_pb2 import Line
from taktline.v1.solution_pb2 import Solution


def read_solution_tables(
    source: TableSource, line: Line, hints: Hints, findings: Findings
) -> Solution:
    """Reads a solution without its status and its costs, which would be stale after an edit."""
    lists = LaunchLists(line, hints)
    may_have_orders = bool(line.orders or not line.tasks)
    is_list = may_have_orders and isinstance(source, str) and _is_launch_list(source, hints, lists)
    file = TableFile(source, hints, findings, lists.layout if is_list else OF_TASKS)
    sheet = file.main("sequence", lists.fits) if is_list else _launch_sheet(file, lists)
    has_balance = bool(hints.sheet_names("balance")) and isinstance(source, bytes)
    has_balance = has_balance or not sheet or any(holds_balance(s, hints) for s in file.left)
    solution = read_balance(file, line) if has_balance else Solution()
    if sheet:
        solution.sequence.orders.extend(lists.read(sheet, findings))
    file.note_unused_sheets()
    return solution


def _is_launch_list(source: TableSource, hints: Hints, lists: LaunchLists) -> bool:
    with suppress(InputError):  # It is raised again when the text is read as a balance.
        return any(map(lists.fits, TableFile(source, hints, Findings(), lists.layout).left))
    return False


def _launch_sheet(file: TableFile, lists: LaunchLists) -> Sheet | None:
    """Beside a balance, a launch list needs its name, as a line's workbook lists orders too."""
    if file.hints.sheet_names("sequence") is not None:
        return file.optional("sequence")
    sheets = [each for each in file.left if each.name]
    fitting = [
        each for each in sheets if "sequence" in SHEETS.fields(each.name) and lists.fits(each)
    ]
    if not fitting and not any(holds_balance(each, file.hints) for each in sheets):
        fitting = [each for each in sheets if not each.hidden and lists.fits(each)]
    return file.only("sequence", fitting) if fitting else None
