"""What the page's script knows of each task, for the search and the panel."""

from collections import defaultdict
from collections.abc import Iterator

from taktline.model.weights import ticks
from taktline.report.findings import MOST_PER_PLACE
from taktline.report.scene import Scene
from taktline.v1.line_pb2 import Task

_GROUP_RULES = {
    "same_worker": "Same worker as",
    "same_station": "Same station as",
    "different_workers": "Not the same worker as",
    "different_stations": "Not the same station as",
}


def catalogue(scene: Scene) -> dict[str, object]:
    """Tasks are named by their rows. A group is given once, however many tasks it has."""
    chains = [("Back to back, in this order", chain) for chain in scene.needs.chains]
    groups = [
        (words, group.tasks)
        for rule, words in _GROUP_RULES.items()
        for group in getattr(scene.line.rules, rule)
    ]
    clashes = _clashing_zones(scene)
    return {
        "tasks": [_entry(scene, task, clashes) for task in scene.line.tasks],
        "groups": [
            {
                "words": words,
                "rows": [scene.rows[task] for task in tasks],
                "chain": row < len(chains),
            }
            for row, (words, tasks) in enumerate([*chains, *groups])
        ],
        "stations": list(scene.floor.anchors.items()),
    }


def option(scene: Scene, task: Task) -> str:
    return (
        f"{scene.time.exactly(ticks(task.duration))} on {100 * task.proportion:.6g}% of workpieces"
    )


def _entry(scene: Scene, task: Task, clashes: dict[str, list[str]]) -> dict[str, object]:
    entry = {
        "id": task.id,
        "description": task.description,
        "facts": list(_facts(scene, task)),
        "labels": sorted(task.labels.items()),
        "rules": list(_own_rules(scene, task, clashes)),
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


def _own_rules(scene: Scene, task: Task, clashes: dict[str, list[str]]) -> Iterator[str]:
    if task.tools:
        yield f"Needs {', '.join(task.tools)}"
    if task.eligible_stations:
        yield f"Only at {', '.join(task.eligible_stations)}"
    if task.zone in clashes:
        yield f"Its worker stays out of zone {', '.join(clashes[task.zone])}"
    if task.zone in scene.needs.shared_zones:
        yield f"May overlap other tasks in zone {task.zone}"


def _clashing_zones(scene: Scene) -> dict[str, list[str]]:
    clashes: dict[str, set[str]] = defaultdict(set)
    for group in scene.line.rules.incompatible_zones:
        for zone in group.zones:
            clashes[zone].update(group.zones)
    return {
        zone: others for zone in scene.zones if zone and (others := sorted(clashes[zone] - {zone}))
    }
