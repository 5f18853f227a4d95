"""Finds the tasks of a solution that names them by their descriptions."""

from collections import Counter

from taktline.formats.files.findings import Findings
from taktline.v1.line_pb2 import Line
from taktline.v1.solution_pb2 import Solution


def match_by_description(solution: Solution, line: Line, findings: Findings) -> None:
    """Puts ids in place of descriptions, unless the solution uses the line's ids.

    A balance may be from a time when the line's table was read with its descriptions as the ids.
    A description that two tasks share stays as it is, for the checker to report.
    """
    counts = Counter(task.description for task in line.tasks if task.description)
    id_of = {task.description: task.id for task in line.tasks if counts[task.description] == 1}
    ids = {task.id for task in line.tasks}
    names = {each.task for each in solution.balance.assignments}
    uses_ids = names <= ids or not (ids.isdisjoint(names) or names <= id_of.keys())
    if uses_ids or names.isdisjoint(id_of):
        return
    for assignment in solution.balance.assignments:
        assignment.task = id_of.get(assignment.task, assignment.task)
    for move in solution.rebalancing.moves:
        move.task = id_of.get(move.task, move.task)
    for row, name in enumerate(solution.rebalancing.added_tasks):
        solution.rebalancing.added_tasks[row] = id_of.get(name, name)
    findings.note("", "the tasks are not named by the line's ids, so were matched by description.")
