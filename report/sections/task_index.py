"""What the page's script knows of each task, for the search and the panel."""

from collections.abc import Iterator

from taktline.model.weights import ticks
from taktline.report.balance.page_data import PageData
from taktline.report.balance.violations import MOST_PER_PLACE
from taktline.v1.line_pb2 import Task


def task_index(page: PageData) -> dict[str, object]:
    """The tasks, groups and stations as JSON data. Tasks go by their rows in the line."""
    with_cards = page.floor.stations if page.floor.manned else []
    return {
        "tasks": [task_entry(page, task) for task in page.line.tasks],
        "groups": [
            {"words": words, "rows": [page.rows[t] for t in tasks], "chain": rule.links_in_order}
            for rule in page.rules
            for words, tasks in rule.linked_tasks()
        ],
        "stations": [(each.id, each.anchor, each.vacancy) for each in with_cards],
    }


def is_optional(task: Task) -> bool:
    """Whether the task is done on a given share of the workpieces only."""
    return task.HasField("proportion") and task.proportion < 1


def option(page: PageData, task: Task) -> str:
    """An optional task's time and its share of workpieces, in words."""
    return (
        f"{page.time.exactly(ticks(task.duration))} on {100 * task.proportion:.6g}% of workpieces"
    )


def condition(page: PageData, task: Task) -> str:
    """A task's `when`, with its time and its share of workpieces, in words."""
    book = page.valid.book
    share = f"{100 * book.demand(task.when) / book.cars:.3g}% of workpieces"
    if task.model_durations:
        return f"{task.when}: {share}"
    return f"{task.when}: {page.time.exactly(ticks(task.duration))} on {share}"


def task_entry(page: PageData, task: Task) -> dict[str, object]:
    """What a panel says of one task. An entry that would be empty is left out."""
    entry = {
        "id": task.id,
        "description": task.description,
        "when": task.when,
        "facts": list(_facts(page, task)),
        "labels": sorted(task.labels.items()),
        "rules": [note for rule in page.rules for note in rule.task_notes(task)],
        "predecessors": [page.rows[name] for name in dict.fromkeys(task.predecessors)],
        "faults": page.violations.by_task.get(task.id, [])[:MOST_PER_PLACE],
    }
    if task.id in page.floor.by_task:
        worker, _ = page.floor.by_task[task.id]
        entry["seat"] = f"{worker.station}, worker {worker.name}"
        entry["card"] = page.floor.anchors[worker.station]
    return {key: value for key, value in entry.items() if value}


def _facts(page: PageData, task: Task) -> Iterator[tuple[str, str]]:
    time, duration = page.time.exactly, page.valid.duration[task.id]
    if task.id in page.floor.by_task:
        _, slot = page.floor.by_task[task.id]
        if slot.start is not None:
            yield "Runs", f"{time(slot.start)} to {time(slot.start + duration)}"
        if slot.walk:
            yield "Then", f"{time(slot.walk)} {'back ' * slot.returning}to {slot.to}"
    yield "Time", time(duration)
    if is_optional(task):
        yield "Option", option(page, task)
    if task.when:
        yield "Only when", condition(page, task)
    if task.model_durations:
        for model in page.valid.demands:
            yield f"On {model}", time(ticks(task.model_durations.get(model, 0)))
    if task.zone:
        yield "Zone", task.zone
    if score := page.valid.score[task.id]:
        yield "Strain", page.score.exactly(score)
