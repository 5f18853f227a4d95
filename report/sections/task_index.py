"""What the page's script knows of each task, for the search and the panel."""

from collections.abc import Iterator

from taktline.model.weights import ticks
from taktline.report.balance.page_data import Scene
from taktline.report.balance.violations import MOST_PER_PLACE
from taktline.v1.line_pb2 import Task


def catalogue(scene: Scene) -> dict[str, object]:
    """Tasks are named by their rows. A group is given once, however many tasks it has."""
    return {
        "tasks": [_entry(scene, task) for task in scene.line.tasks],
        "groups": [
            {"words": words, "rows": [scene.rows[t] for t in tasks], "chain": rule.links_in_order}
            for rule in scene.rules
            for words, tasks in rule.linked_tasks()
        ],
        "stations": list(scene.floor.anchors.items()),
    }


def option(scene: Scene, task: Task) -> str:
    return (
        f"{scene.time.exactly(ticks(task.duration))} on {100 * task.proportion:.6g}% of workpieces"
    )


def _entry(scene: Scene, task: Task) -> dict[str, object]:
    entry = {
        "id": task.id,
        "description": task.description,
        "facts": list(_facts(scene, task)),
        "labels": sorted(task.labels.items()),
        "rules": [note for rule in scene.rules for note in rule.task_notes(task)],
        "predecessors": [scene.rows[name] for name in dict.fromkeys(task.predecessors)],
        "faults": scene.findings.by_task.get(task.id, [])[:MOST_PER_PLACE],
    }
    if task.id in scene.floor.whereabouts:
        worker, _ = scene.floor.whereabouts[task.id]
        entry["seat"] = f"{worker.station}, worker {worker.number}"
        entry["card"] = scene.floor.anchors[worker.station]
    return {key: value for key, value in entry.items() if value}


def _facts(scene: Scene, task: Task) -> Iterator[tuple[str, str]]:
    time, duration = scene.time.exactly, scene.needs.duration[task.id]
    if task.id in scene.floor.whereabouts:
        start = scene.floor.whereabouts[task.id][1].start
        if start is not None:
            yield "Runs", f"{time(start)} to {time(start + duration)}"
    yield "Time", time(duration)
    if task.HasField("proportion") and task.proportion < 1:
        yield "Option", option(scene, task)
    if task.model_durations:
        for model in scene.line.models:
            yield f"On {model.id}", time(ticks(task.model_durations.get(model.id, 0)))
    if task.zone:
        yield "Zone", task.zone
    if score := scene.needs.score[task.id]:
        yield "Strain", scene.score.exactly(score)
