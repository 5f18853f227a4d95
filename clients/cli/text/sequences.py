"""A sequence and its costs, as rows of text for people."""

from collections.abc import Iterator

from taktline.clients.cli.terminal import escaped
from taktline.clients.cli.text.columns import aligned, wrapped
from taktline.model.sequences.costs import faults_by_rule, workers_worth
from taktline.model.valid_line import ValidLine
from taktline.model.weights import ticks
from taktline.model.wording import amount, counted
from taktline.report.study_table import worth_text
from taktline.v1.solution_pb2 import Sequence

MOST_IN_TABLE = 50
"""A sequence of more workpieces than this is shown by its ids alone."""
MOST_IDS = 1000
MOST_RULES = 20


def launch_rows(line: ValidLine, sequence: Sequence, width: int) -> Iterator[str]:
    """The launch order: a row for each workpiece of a small book, and else their ids."""
    ids = sequence.orders[:MOST_IDS]
    if len(ids) <= MOST_IN_TABLE:
        yield from _launch_table(line, ids)
        return
    yield from wrapped("Launch: ", list(map(escaped, ids)), width)
    if rest := len(sequence.orders) - len(ids):
        yield f"and {rest:,} more, which --output saves and --json lists."


def cost_rows(line: ValidLine, sequence: Sequence, cycle_time: float) -> Iterator[str]:
    """A sequence's two costs, beside those of the orders as listed and any bounds."""
    columns = {}
    has_bounds = sequence.HasField("spacing_faults_bound")
    if has_bounds or sequence.orders[:] != line.book.listed:
        columns["Sequence"] = sequence.spacing_faults, sequence.overload
    columns["As listed"] = sequence.listed_spacing_faults, sequence.listed_overload
    if has_bounds:
        columns["Lower bound"] = sequence.spacing_faults_bound, sequence.overload_bound
    faults, overloads = zip(*columns.values(), strict=True)
    rows = [["", *columns], ["Spacing faults", *map(str, faults)]]
    if sequence.HasField("overload"):
        unit, cars = line.message.time_unit, len(sequence.orders)
        name = f"Overload ({escaped(unit)})" if unit else "Overload"
        rows.append([name, *(amount(ticks(each)) for each in overloads)])
        worths = (workers_worth(each, cars, cycle_time) for each in overloads)
        rows.append(["  in workers' worth", *map(worth_text, worths)])
    return aligned(rows, texts=[0])


def fault_rows(line: ValidLine, sequence: Sequence) -> Iterator[str]:
    """The spacing rules that the sequence breaks, the costliest first."""
    if not sequence.spacing_faults:
        return
    faults = faults_by_rule(line, sequence.orders[:])
    totals = faults.sum(axis=1).tolist()
    broken = sorted((row for row, total in enumerate(totals) if total), key=lambda r: -totals[r])
    for row in broken[:MOST_RULES]:
        rule, first = line.message.spacing[row], int(faults[row].nonzero()[0][0])
        weight = f", weight {rule.weight}" if rule.weight > 1 else ""
        demand = f"{rule.when or 'any order'}, at most {rule.at_most} in {rule.out_of}{weight}"
        where = f'first at position {first + 1} (order "{sequence.orders[first]}")'
        yield f"spacing: {demand}: {counted(totals[row], 'fault')}, {where}."
    if len(broken) > MOST_RULES:
        yield f"spacing: and {counted(len(broken) - MOST_RULES, 'more rule')}."


def proof_words(line: ValidLine, sequence: Sequence) -> str:
    """Whether the sequence is proven best, and of what; or else which cost may still fall."""
    has_balance = sequence.HasField("overload")
    subject = f"sequence of {counted(len(sequence.orders), 'workpiece')}"
    if sequence.proven:
        scope = " for the spacing" if line.tasks and not has_balance else ""
        return f"{subject} is proven best{' for this balance' if has_balance else scope}"
    if sequence.spacing_faults > sequence.spacing_faults_bound:
        return f"{subject} is not proven best: another may have fewer spacing faults"
    return f"{subject} is not proven best: another may have less overload"


def _launch_table(line: ValidLine, ids: list[str]) -> Iterator[str]:
    by_id = {order.id: order for order in line.message.orders}
    columns = {
        "Position": [str(position) for position in range(1, len(ids) + 1)],
        "Order": ids,
        "Model": [by_id[name].model for name in ids],
        "Options": [", ".join(by_id[name].options) for name in ids],
    }
    filled = [[name, *map(escaped, cells)] for name, cells in columns.items() if any(cells)]
    return aligned(list(zip(*filled, strict=True)), texts=[1, 2, 3])
