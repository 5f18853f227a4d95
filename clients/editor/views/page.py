"""Draws all that one tab shows: the bar, the chart or another view, the side panel and a dialog."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict
from datetime import datetime
from typing import Any

from taktline.clients.editor.editing import crew
from taktline.clients.editor.editing.steps import Step
from taktline.clients.editor.editor import Editor
from taktline.clients.editor.views import opening, tabs
from taktline.clients.editor.views.chart import Chart, DrawnStation
from taktline.clients.editor.views.figures import figures
from taktline.clients.editor.views.graph import graph_around
from taktline.clients.editor.views.look import Look
from taktline.clients.editor.views.templates import render
from taktline.report.balance.colouring import label_names
from taktline.report.balance.page_data import PageData
from taktline.report.sections.cell import is_cell
from taktline.report.sections.gantt import Gantt
from taktline.report.sections.mix import mix
from taktline.report.sections.task_index import task_entry
from taktline.v1.solution_pb2 import Balance, SolveStatus, Violation

MOST_LISTED = 40
"""A list of faults, moves or tasks shows so many. The chart marks them all."""


class Page:
    """Draws an editor. It keeps the chart of the line that it drew last."""

    def __init__(self, editor: Editor) -> None:
        self._editor = editor
        self._chart: Chart | None = None
        self._labels: list[str] = []

    def drawn(self, look: Look, have: set[str]) -> dict[str, Any]:
        """The HTML of each part. Of the stations that the tab has, only the keys are sent."""
        editor = self._editor
        draft = editor.draft
        context: dict[str, Any] = {
            "editor": editor,
            "look": look,
            "most": MOST_LISTED,
            "step": None,
            "source": editor.source if draft else None,
            "titles": opening.TITLES,
            "plain": opening.without_flags,
            "when": lambda at: f"{datetime.fromtimestamp(at).astimezone():%Y-%m-%d %H:%M}",
        }
        stations: Mapping[str, DrawnStation] = {}
        if editor.reading:
            main = render(
                "reading.html", **context, **opening.reading(editor.reading, editor.source)
            )
        elif draft and draft.step:
            step = editor.proposal.step if editor.proposal else draft.step
            stations = self._add_step(context, step, look)
            own = tabs.TABS[look.tab](tabs.Shown(draft, step, look, context["page"], [*stations]))
            main = render(f"tab_{look.tab}.html", **context | own)
        else:
            main = render("start.html", **context, **opening.folder(editor, look))
        has_chart = bool(stations) and look.tab == "line"
        parts = {
            "bar": render("bar.html", **context),
            "notices": render("notices.html", **context),
            "main": main,
            "side": self._side(context) if has_chart else "",
            "dialog": self._dialog(context, look),
        }
        shown = stations.values() if has_chart else ()
        return {
            "version": editor.version,
            "look": asdict(look),
            "title": editor.source.name if draft else "",
            "busy": bool(editor.search),
            "parts": parts,
            "stations": [[each.key, "" if each.key in have else each.html] for each in shown],
        }

    def _add_step(self, context: dict[str, Any], step: Step, look: Look) -> dict[str, DrawnStation]:
        editor, board = self._editor, step.board
        chart = self._chart
        if not chart or chart.inspector is not board.inspector:
            chart, self._labels = None, label_names(board.line)
        label = look.colour[1:] if look.colour and look.colour[1:] in self._labels else None
        if not chart or chart.colouring.label != label:
            chart = self._chart = Chart(board.inspector, label)
        marks = dict.fromkeys(step.by_hand, "by-hand")
        if editor.proposal:
            marks |= {move.task: "proposed" for move in editor.proposal.moves}
        for rule in editor.failure.conflict.rules if editor.failure else ():
            marks |= dict.fromkeys(rule.tasks, "conflicting")
        stations = chart.stations(board, marks)
        workers = [worker for each in stations.values() for worker in each.workers]
        faults = {each.message: each for drawn in stations.values() for each in drawn.faults}
        look.tasks = [row for row in look.tasks if row < len(board.line.tasks)]
        context.update(
            step=step,
            board=board,
            line=board.line.message,
            page=chart.page,
            chart=chart,
            labels=self._labels,
            varies=chart.varies,
            is_cell=is_cell(chart.page),
            stations=stations,
            faults=list(faults.values()),
            figures=list(figures(step, chart.page, workers)),
            history=editor.open_draft.neighbours(),
            infeasible=SolveStatus.SOLVE_STATUS_INFEASIBLE,
        )
        return stations

    def _side(self, context: Mapping[str, Any]) -> str:
        board, words = context["board"], context["look"].who.casefold().strip()
        seats = crew.seats_by_person(board)
        listed = [
            (row, p) for row, p in enumerate(board.line.message.people) if words in p.id.casefold()
        ]
        listed.sort(key=lambda each: (not each[1].absent, each[1].id not in seats))
        rows = {person.id: row for row, person in enumerate(board.line.message.people)}
        people = {"people": listed, "seats": seats, "person_rows": rows}
        return render("side.html", **context, **self._chosen(context), **people)

    def _chosen(self, context: Mapping[str, Any]) -> dict[str, Any]:
        """What the side panel says of the chosen tasks."""
        board, look = context["board"], context["look"]
        names = [board.line.columns.listed[row] for row in look.tasks]
        if len(names) != 1:
            return {"chosen": names}
        task, where = names[0], board.assigned.get(names[0])
        page = _page_of(context, where.station if where else "")
        return {
            "chosen": names,
            "entry": task_entry(page, page.tasks[task]),
            "candidates": where and crew.candidates(board, (where.station, where.worker)),
            "graph": graph_around(board.inspector, task),
            "groups": [
                (words, [each for each in tasks if each != task])
                for rule in page.rules
                for words, tasks in rule.linked_tasks()
                if task in tasks
            ],
        }

    def _dialog(self, context: dict[str, Any], look: Look) -> str:
        if look.dialog == "open":
            return render("dialog_open.html", **context, **opening.folder(self._editor, look))
        if look.dialog == "station" and look.station in context.get("stations", ()):
            page = _page_of(context, look.station)
            station = next(iter(page.floor.manned), None)
            parts = {"page": page, "station": station, "gantt": station and Gantt(page, station)}
            loads = mix(page, None) if station and not page.line.orders else None
            return render("dialog_station.html", **context | parts, mix=loads)
        if look.dialog in ("solve", "save") and context["step"]:
            return render(f"dialog_{look.dialog}.html", **context)
        look.dialog = ""
        return ""


def _page_of(context: Mapping[str, Any], station: str) -> PageData:
    """The report's data on one station."""
    drawn: DrawnStation | None = context["stations"].get(station)
    faults: Sequence[Violation] = drawn.faults if drawn else ()
    balance = Balance(assignments=context["board"].stations.get(station, ()))
    page: PageData = context["page"]
    return page.showing(balance, faults)
