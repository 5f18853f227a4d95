"""What each view of the page needs beyond the line and its balance."""

from collections.abc import Callable
from typing import NamedTuple

from taktline.clients.editor.drafts import Draft
from taktline.clients.editor.editing.steps import Step
from taktline.clients.editor.editing.task_table import TaskGrid, matching
from taktline.clients.editor.searches import moves_between
from taktline.clients.editor.views.figures import figures
from taktline.clients.editor.views.look import Look
from taktline.clients.python.checking import check_valid_line, checked_glance
from taktline.model.rules import SETTINGS
from taktline.model.run_problem import times_vary
from taktline.report.balance.page_data import PageData
from taktline.report.sections.cell import bays
from taktline.report.sections.changes import Comparison
from taktline.report.sections.mix import mix
from taktline.report.sections.output import Output, output_figures
from taktline.report.sequence.launch import Launch
from taktline.report.solution_page import sequence_parts
from taktline.v1.run_pb2 import Run
from taktline.v1.solution_pb2 import Rebalancing

ROWS_SHOWN, MOST_FOUND = 100, 8


class Shown(NamedTuple):
    """What every view starts from."""

    draft: Draft
    step: Step
    look: Look
    page: PageData
    """The report's data on the line, without a balance."""
    stations: list[str]


def _line(shown: Shown) -> dict[str, object]:
    words = shown.look.find.casefold().strip()
    found = matching(shown.page.line, words) if words else []
    found.sort(key=lambda each: each[1].id.casefold() != words)
    stations = [name for name in shown.stations if words and words in name.casefold()]
    return {"found": found[:MOST_FOUND], "found_stations": stations[:MOST_FOUND]}


def _tasks(shown: Shown) -> dict[str, object]:
    look, line = shown.look, shown.page.line
    rows = matching(line, look.query)
    hidden = ["cycle_time", *["crossing_time"] * (not line.u_shaped)]
    pages = max(1, -(-len(rows) // ROWS_SHOWN))
    look.page = max(0, min(look.page, pages - 1))
    return {
        "grid": TaskGrid(line),
        "rows": rows[look.page * ROWS_SHOWN :][:ROWS_SHOWN],
        "pages": pages,
        "is_described": any(task.description for task in line.tasks),
        "settings": [each for each in SETTINGS if each.field not in hidden],
    }


def _models(shown: Shown) -> dict[str, object]:
    step = shown.step
    if not step.board.assigned:
        return {"mix": None, "launch": None, "output": None}
    line, solution = step.board.line, step.solution()
    page, launch = shown.page.showing(solution.balance, []), None
    if line.message.orders:
        launch = Launch(line, solution.balance, solution.sequence, check_valid_line(line, solution))
    workforce = launch.run.workforce if launch and launch.run else None
    output = Output(page, run) if (run := _run_of(step)) else None
    return {
        "page": page,
        "mix": mix(page, workforce),
        "output": output,
        **sequence_parts(page, launch),
    }


def _cell(shown: Shown) -> dict[str, object]:
    page = shown.page.showing(shown.step.board.balance(), [])
    return {"page": page, "bays": bays(page)}


def _run_of(step: Step) -> Run | None:
    line, solution = step.board.line, step.solution()
    if not (step.board.is_valid and times_vary(line.message)):
        return None
    return checked_glance(line, solution, check_valid_line(line, solution))


def _scenarios(shown: Shown) -> dict[str, object]:
    draft, look = shown.draft, shown.look
    names = {str(key): name for key, name in draft.scenarios().items()}
    if not names:
        return {"names": names}
    look.left = look.left if look.left in (*names, "now") else next(iter(names))
    look.right = look.right if look.right in names else "now"
    keys = [int(key) if key in names else 0 for key in (look.left, look.right)]
    steps = [draft.load(key) or shown.step for key in keys]
    pages = [
        PageData(each.board.line, each.board.balance(), each.board.violations) for each in steps
    ]
    left, right = (each.board for each in steps)
    before = Rebalancing(before=left.balance(), broken_before=left.violations)
    sides = [
        {each.name: each for each in figures(step, page, page.floor.workers)}
        | {each.name: each for each in output_figures(page, _run_of(step))}
        for step, page in zip(steps, pages, strict=True)
    ]
    return {
        "names": names,
        "sides": sides,
        "boards": [left, right],
        "moves": moves_between(left, right),
        "paired": Comparison(pages[1], before).chart if left.assigned and right.assigned else None,
    }


TABS: dict[str, Callable[[Shown], dict[str, object]]] = {
    "line": _line,
    "tasks": _tasks,
    "models": _models,
    "cell": _cell,
    "scenarios": _scenarios,
}
