"""Precedence from the order of the rows, as in a sewing line's operation bulletin."""

from itertools import pairwise

from taktline.formats.reading.parsed_line import ParsedLine
from taktline.model.errors import Fault


def follow_rows(parsed: ParsedLine) -> None:
    """Makes each task follow the one before it. The file's own precedence stays, and must agree."""
    tasks = parsed.line.tasks
    row = {task.id: index for index, task in enumerate(tasks) if task.id}
    if len(row) < len(tasks):
        return  # Validation names the ids at fault, and loops through them would only confuse.
    against = [
        Fault(
            f"tasks[{index}].predecessors",
            f'task "{task.id}" follows "{name}", which comes later in the file. '
            "Move one of them, or leave out --in-order.",
        )
        for index, task in enumerate(tasks)
        for name in task.predecessors
        if row.get(name, index) > index
    ]
    if against:
        parsed.faults.extend(parsed.located(against))
        return
    if any(task.predecessors for task in tasks):
        message = "with --in-order each task follows the one before it, even where the file's own "
        parsed.note("", message + "precedence leaves their order free.")
    for before, task in pairwise(tasks):
        if before.id not in task.predecessors:
            task.predecessors.append(before.id)


def suggest_row_order(parsed: ParsedLine) -> None:
    """Notes that a table which was read well has no precedence, and suggests `--in-order`."""
    tasks = parsed.line.tasks
    if len(tasks) > 1 and not parsed.faults and not any(task.predecessors for task in tasks):
        advice = "If each row follows the row before, give --in-order."
        parsed.note("", f"no precedence was found. {advice}")
