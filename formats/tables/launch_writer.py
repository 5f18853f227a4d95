"""A sequence as a launch list: a row for each workpiece, with the costs that it causes."""

from collections.abc import Sequence
from contextlib import suppress

from taktline.formats.tables.cells.names import id_cell
from taktline.formats.tables.cells.quoting import quoted
from taktline.formats.tables.cells.synonyms import SUMMARY_ROWS
from taktline.formats.tables.orders.order_table import LABEL_PREFIX
from taktline.formats.tables.writing import LONGEST_TEXT, Grid, Value
from taktline.model.errors import InputError
from taktline.model.sequences.checker import launch_slips
from taktline.model.sequences.costs import Workforce, faults_by_rule
from taktline.model.timetable import Timetable
from taktline.model.validation import validate
from taktline.model.weights import number
from taktline.v1.line_pb2 import Line, Order
from taktline.v1.solution_pb2 import Solution

MOST_LABELS = 50


def launch_grid(solution: Solution, line: Line) -> Grid:
    """Only the position and the order are read back. Columns that would be empty are left out."""
    names = solution.sequence.orders[:]
    by_id = {order.id: order for order in line.orders}
    orders = [by_id.get(name, Order()) for name in names]
    labels = sorted({label for order in line.orders for label in order.labels})[:MOST_LABELS]
    texts = {
        "model": [order.model for order in orders],
        "options": [", ".join(order.options) for order in orders],
        **{
            LABEL_PREFIX + label[:LONGEST_TEXT]: [order.labels.get(label, "") for order in orders]
            for label in labels
        },
    }
    columns: dict[str, Sequence[Value]] = {
        "position": range(1, len(names) + 1),
        "order": [quoted(name) if SUMMARY_ROWS.fields(name) else id_cell(name) for name in names],
        **{name: [cell[:LONGEST_TEXT] for cell in own] for name, own in texts.items() if any(own)},
    }
    text_columns = range(1, len(columns))
    with suppress(InputError):  # A table can be written for a malformed line too.
        columns |= _costs(solution, line)
    return Grid(list(columns), list(zip(*columns.values(), strict=True)), text_columns)


def _costs(solution: Solution, message: Line) -> dict[str, Sequence[Value]]:
    """The faults of the runs that end on each workpiece, and the work that helpers finish on it."""
    line, names = validate(message, needs_cycle=False, needs_tasks=False), solution.sequence.orders
    costs: dict[str, Sequence[Value]] = {}
    if not names or any(launch_slips(line, names)):
        return costs
    if message.spacing:
        costs["spacing_faults"] = faults_by_rule(line, names).sum(axis=0).tolist()
    # Only a balance that has been costed is known to be valid.
    if solution.sequence.HasField("overload") and solution.balance.assignments:
        line = line.with_cycle(solution.cycle_time or message.cycle_time)
        workforce = Workforce(line, Timetable(line, solution))
        costs["overload"] = [number(int(left.sum())) for _, left in workforce.run(names)]
    return costs
