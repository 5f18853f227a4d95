"""The commands that ask the solver, and settle its proposals."""

from typing import Any

from taktline.clients.editor import searches
from taktline.clients.editor.commands.base import CHART, Show, command, whole_number
from taktline.clients.editor.editing.steps import Step
from taktline.clients.editor.editor import Editor, RunningSearch
from taktline.v1.solution_pb2 import Solution


@command
def solve(
    editor: Editor, question: str, seconds: str, workers: str = "", few_moves: str = ""
) -> Show:
    """Seeks the fewest workers, or the shortest cycle for so many."""
    step = editor.step
    options: dict[str, Any] = {"time_limit": whole_number(seconds, "the time")}
    if question == "cycle":
        options["workers"] = whole_number(workers, "the number of workers")
    if few_moves and step.board.assigned:
        options |= {"current": step.board.balance(), "frozen_tasks": step.by_hand}

    def run(search: RunningSearch) -> Solution:
        def show(found: Step, solution: Solution) -> None:
            with editor.changing():
                editor.take(found, replaces=search.best is not None)
                search.best = solution

        return searches.solved(step, options, show, search.cancel)

    editor.start("Solving", run)
    return CHART


@command
def repair(editor: Editor, station: str = "", worker: int = 0) -> Show:
    """Asks for a proposal that mends the balance, or that frees this worker."""
    step = editor.step
    if worker:
        editor.start("Freeing", lambda run: searches.freed(step, (station, worker), run.cancel))
    else:
        editor.start("Repairing", lambda run: searches.repaired(step, run.cancel))
    return CHART


@command
def settle(editor: Editor, accept: bool = False) -> Show:
    """Accepts or drops the proposal, or puts away the reason why there is none."""
    if accept and editor.proposal:
        editor.take(editor.proposal.step)
    editor.proposal = editor.failure = None
    return None
