"""Gives each further person of a task a task of their own, which starts together with it."""

from collections.abc import Mapping

from taktline.model.valid_line import ValidLine
from taktline.v1.line_pb2 import Line


def further_person(task: str, number: int) -> str:
    """The id of the task that the second or a later person does."""
    return f"{task} (person {number})"


def with_further_people(valid: ValidLine, people: Mapping[str, int]) -> Line:
    """The line with a copy of a task for each further person, right after that task."""
    line = Line()
    line.CopyFrom(valid.message)
    del line.tasks[:]
    further = {
        task: [further_person(task, number) for number in range(2, count + 1)]
        for task, count in people.items()
    }
    for task in valid.message.tasks:
        # A chain runs as one block, which nothing that waits for a part of it could start beside.
        chain = valid.head.get(task.id, task.id)
        outside = [name for name in task.predecessors if valid.head.get(name, name) != chain]
        added = [each for name in outside for each in further.get(name, ())]
        line.tasks.append(task)
        line.tasks[-1].predecessors.extend(added)
        for number, name in enumerate(further.get(task.id, ()), 2):
            line.tasks.append(task)
            copy = line.tasks[-1]
            copy.id, copy.predecessors[:] = name, outside + added
            reaching = sum(not place.zones or task.zone in place.zones for place in line.places)
            if line.places and reaching < number:
                copy.zone = ""  # This person has to come over from another place.
        if task.id in further:
            line.rules.simultaneous.add(tasks=[task.id, *further[task.id]])
    return line
