"""Holds the editor's verdict against `check` on the saved file, over random edits of random lines.

Run it with a number of edits, as `make mixes` does.
"""

import logging
import sys
from collections import Counter
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

from floor_lines import floor_line
from later_rules import add_later_rules
from order_books import add_order_book
from random_lines import random_line

import taktline
from taktline.clients.editor import commands, files
from taktline.clients.editor.drafts import Drafts
from taktline.clients.editor.editing.objections import GROUP_WORDS, objections_of
from taktline.clients.editor.editor import Editor
from taktline.clients.editor.views.look import Look
from taktline.clients.editor.views.page import Page

EDITS_PER_LINE = 20


def line_with_every_rule(seed):
    random = Random(f"edits {seed}")
    line = floor_line(seed) if seed % 2 else random_line(seed, 10)
    if seed % 5 == 0:
        add_order_book(line, random)
    if seed % 3 == 0:
        line = random_line(seed, 5)
        add_later_rules(line, random)
    return line


def random_edit(editor, random):
    """A command and its arguments, as the page would send them."""
    board, line = editor.step.board, editor.step.board.line
    rows = range(len(line.tasks))
    tasks = random.sample(rows, min(len(rows), random.choice([1, 1, 2, 3])))
    station = random.choice(list(line.listed_places) or ["1", "2", "3", "4"])
    name = random.choice(list(line.tasks))
    move = {
        "tasks": tasks,
        "station": station,
        "worker": random.choice(["", "", "1", "1", "1", "2", "2", "9"]),
    }
    seated = [row for row in tasks if line.columns.listed[row] in board.assigned]
    held = range(len(objections_of(line.message)))
    edits = [("move", move)] * 6 + [("move", move | {"before": random.choice([-1, *rows])})] * 3
    edits += [
        ("insert_station", {"after": station, "tasks": tasks[: random.randint(0, 1)]}),
        ("object_to", {"kind": random.choice(["freeze", "close"]), "station": station}),
        ("set_line", {"cycle_time": random.choice(["8", "10", "12.5", "20", "40"])}),
        ("type_cell", {"tasks": tasks[:1], "field": "duration", "text": str(random.randint(0, 9))}),
        (
            "type_cell",
            {"tasks": tasks[:1], "field": "predecessors", "text": random.choice(["", name])},
        ),
        ("type_cell", {"tasks": tasks[:1], "field": "id", "text": random.choice(["", f"{name}x"])}),
    ]
    edits += [("object_to", {"kind": "pin", "tasks": seated})] * bool(seated)
    edits += [("object_to", {"kind": random.choice([*GROUP_WORDS]), "tasks": tasks})] * bool(
        tasks[1:]
    )
    edits += [("take_back", {"number": random.choice(held or [0])})] * 2 * bool(held)
    edits += [("move", move | {"leg": random.choice(["out", "back"])})] * 4 * line.message.u_shaped
    if line.message.people and board.assigned:
        person, at = (
            random.randrange(len(line.message.people)),
            random.choice([*board.assigned.values()]),
        )
        edits += [
            ("place_person", {"person": person, "station": at.station, "worker": str(at.worker)})
        ] * 4
        edits += [("set_absent", {"person": person, "absent": random.random() < 0.5})] * 2
    edits += [("undo", {}), ("undo", {}), ("undo", {"redo": True})]
    return random.choice(edits)


def edit_and_compare(seed, folder):
    """Makes the edits of one line, and counts the verdicts. It fails at the first that differs."""
    random, line, verdicts = Random(seed), line_with_every_rule(seed), Counter()
    taktline.write_line(line, path := folder / f"{seed}.json")
    start = taktline.solve(line, engine="cp", threads=1, then=[])
    if start.balance.assignments:
        taktline.write_solution(start, files.solution_path(path))
    editor = Editor(Drafts(folder / "drafts"), folder)
    editor.open(path, {})
    page = Page(editor)
    for count in range(EDITS_PER_LINE):
        name, arguments = edit = random_edit(editor, random)
        commands.perform(editor, name, arguments, editor.version)
        board = editor.step.board
        look = Look(tasks=[0], dialog="station", station=next(iter(board.stations), ""))
        side = page.drawn(look, set())["parts"]["side"]
        editor.save(saved := folder / f"{seed}-saved.{'xlsx' if count % 10 == 9 else 'json'}", True)
        read = taktline.read_line(saved)
        assert read == board.line.message, (seed, edit)
        if not board.assigned:
            continue
        result = taktline.check(read, taktline.read_solution(files.saved_paths(saved)[-1], read))
        assert f'data-valid="{str(result.valid).lower()}"' in side, (seed, edit, result)
        missing = [f'task "{task}" is not assigned.' for task in board.unassigned]
        shown = Counter([*missing, *(each.message for each in board.violations)])
        found = Counter(each.message for each in result.violations)
        assert shown == found, (seed, edit, shown - found, found - shown)
        verdicts[result.valid] += 1
    for tab in ("tasks", "models", "cell", "scenarios"):
        assert page.drawn(Look(tab=tab), set())["parts"]["main"]
    editor.drafts.database.close()
    return verdicts


if __name__ == "__main__":
    logging.disable()
    verdicts, seed = Counter(), int(sys.argv[2]) if sys.argv[2:] else 0
    while verdicts.total() < int(sys.argv[1]):
        with TemporaryDirectory() as scratch:
            verdicts += edit_and_compare(seed := seed + 1, Path(scratch))
    print(f"{verdicts[True]} valid and {verdicts[False]} invalid, each as `check` says")
