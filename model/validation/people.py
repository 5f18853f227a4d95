"""Faults of the people, and of what they say of tasks and stations."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator

from taktline.model.errors import Fault
from taktline.model.ids import Ids
from taktline.model.valid_line import ValidLine
from taktline.model.weights import LARGEST_TOTAL, range_faults
from taktline.v1.line_pb2 import Person

MOST_PEOPLE, MOST_SKILLS = 5000, 1000
"""The most people of a line, and the most skills of each."""
SLOWEST, QUICKEST = 0.01, 100
"""The range of a pace, and of a skill's figure."""
MOST_TIMES = 30_000_000
"""The most entries in the table of who can do what in which time. Each takes up to 8 bytes."""


def people_faults(line: ValidLine) -> Iterator[Fault]:
    """All that must be sound before anyone's time can be worked out."""
    if not (people := line.message.people):
        return
    if len(people) > MOST_PEOPLE:
        yield Fault("people", f"a line has at most {MOST_PEOPLE:,}, not {len(people):,}.")
        return
    yield from Ids("person", people).faults()
    for row, person in enumerate(people):
        yield from _figures(f"people[{row}]", person)
        yield from _references(f"people[{row}]", person, line)


def size_faults(line: ValidLine) -> Iterator[Fault]:
    """People whose times are too many or too long. It takes a line without `people_faults`."""
    if not (people := line.message.people[:]):
        return
    rates, own = defaultdict(set), set[str]()
    for person in people:
        own.update(person.durations, person.excluded_tasks)
        for skill, figure in (("", 1.0), *person.skills.items()):
            rates[skill].add((person.pace or 1) * figure)
    tasks = Counter(task.skill for task in line.columns.messages)
    times = sum(count * len(rates[skill]) for skill, count in tasks.items())
    if (times := times + (len(tasks) + 2 * len(own)) * len(people)) > MOST_TIMES:
        yield Fault(
            "people",
            f"they have {times:,} different times for the tasks, but may have {MOST_TIMES:,}. "
            "Round their paces and figures, or give skills in place of own times.",
        )
    longest = sum(max(person.durations.values(), default=0) for person in people) * len(own)
    slowest = min(map(min, filter(None, rates.values())))
    if longest + sum(line.durations) / 1e6 / slowest > LARGEST_TOTAL:
        message = f"their times could sum to more than {LARGEST_TOTAL:,}. Use a larger unit."
        yield Fault("people", message)


def _figures(path: str, person: Person) -> Iterator[Fault]:
    name = f'"{person.id}"'
    if person.HasField("pace") and not SLOWEST <= person.pace <= QUICKEST:
        yield _out_of_range(f"{path}.pace", f"the pace of {name}", person.pace, "Mark them absent")
    if len(person.skills) > MOST_SKILLS:
        message = f"{name} has {len(person.skills):,} skills, but may have {MOST_SKILLS:,} at most."
        yield Fault(f"{path}.skills", message)
    for skill, figure in person.skills.items():
        if not SLOWEST <= figure <= QUICKEST:
            place, what = f'{path}.skills["{skill}"]', f'the figure of {name} for "{skill}"'
            yield _out_of_range(place, what, figure, "Leave the skill out")
    what = f"the ergonomic limit of {name}"
    yield from range_faults(f"{path}.ergonomic_limit", what, person.ergonomic_limit)


def _out_of_range(place: str, what: str, value: float, instead: str) -> Fault:
    advice = f" {instead} instead." * (value == 0) + " 1 is the usual speed." * (
        0 < value < math.inf
    )
    return Fault(
        place, f"{what} is {value:.15g}, but must be from {SLOWEST} to {QUICKEST}.{advice}"
    )


def _references(path: str, person: Person, line: ValidLine) -> Iterator[Fault]:
    name, tasks, stations = f'"{person.id}"', line.columns, line.station_ids
    for task, time in sorted(person.durations.items()):
        place = f'{path}.durations["{task}"]'
        if task not in tasks.row:
            yield tasks.unknown(place, f"{name} has a time for", task)
        elif tasks.messages[tasks.row[task]].model_durations:
            message = f'{name} has a time for task "{task}", which has a time for each model.'
            yield Fault(place, f"{message} Give them a pace or a skill's figure instead.")
        yield from range_faults(place, f'the time of {name} for task "{task}"', time)
    for index, task in enumerate(person.excluded_tasks):
        if task not in tasks.row:
            yield tasks.unknown(f"{path}.excluded_tasks[{index}]", f"{name} must not do", task)
    place = f"{path}.eligible_stations"
    if person.eligible_stations and not stations.listed:
        yield Fault(place, f"{name} names eligible stations, but the line lists no stations.")
    for index, station in enumerate(person.eligible_stations if stations.listed else ()):
        if station not in stations.row:
            yield stations.unknown(f"{place}[{index}]", f"{name} is eligible for", station)
