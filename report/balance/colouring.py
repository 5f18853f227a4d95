"""Colours tasks by zone or by label. Each colour has a pattern, so no reader depends on colour."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from taktline.model.valid_line import ValidLine
from taktline.report.numerals import counted

LOOKS = 8
"""The number of colours in zones.css, and of patterns. The last colour is grey."""
MOST_VALUES = 2 * (LOOKS - 1)
"""A label's legend names this many values, which uses each colour but grey twice."""
MOST_LABELS = 40
"""A reader chooses among at most this many labels, since each makes the page larger."""


class LegendKey(NamedTuple):
    """An entry of a legend: its name, its CSS classes, its tasks and their share of the work."""

    name: str
    look: str
    tasks: list[str]
    share: float


class Colouring:
    """The look of each task by its value of a label, or by its zone if the label is None.

    Tasks without a value are light grey. If a label has too many values to tell apart, those with
    the most work keep a colour and the others share a darker grey.
    """

    def __init__(self, line: ValidLine, label: str | None = None) -> None:
        self.label = label
        self._line = line
        by_value: dict[str, list[str]] = defaultdict(list)
        for name, task in line.tasks.items():
            by_value[task.zone if label is None else task.labels.get(label, "")].append(name)
        without = by_value.pop("", [])
        self.legend = self._keys(by_value, without) if by_value else []
        """The legend is empty if no task has a value. Otherwise its shares add up to 1."""
        self._places = {task: at for at, key in enumerate(self.legend) for task in key.tasks}

    @property
    def name(self) -> str:
        """What the tasks are coloured by, as a reader chooses it."""
        if self.label is not None:
            return self.label
        return "Zone" if self.legend else "Nothing"

    def look(self, task: str) -> str:
        """The CSS classes that give the task's bars their colour and pattern."""
        return self.legend[self._places[task]].look if task in self._places else "plain"

    def keys_of(self, tasks: Iterable[str]) -> list[LegendKey]:
        """The part of the legend that a chart of these tasks needs."""
        places = {self._places[task] for task in tasks if task in self._places}
        return [self.legend[place] for place in sorted(places)]

    def _keys(self, by_value: dict[str, list[str]], without: list[str]) -> list[LegendKey]:
        values, others = sorted(by_value, key=_naturally), []
        if self.label is None:
            entries = [(f"Zone {v}", _look(at, LOOKS), by_value[v]) for at, v in enumerate(values)]
        else:
            if len(values) > MOST_VALUES:
                values.sort(key=lambda value: -self._work(by_value[value]))
                values, others = values[:MOST_VALUES], values[MOST_VALUES:]
            entries = [(v, _look(at, LOOKS - 1), by_value[v]) for at, v in enumerate(values)]
        rest = [task for value in others for task in by_value[value]]
        entries += [
            (counted(len(others), "other value"), f"c{LOOKS - 1} p0", rest),
            ("No zone" if self.label is None else "Not labelled", "unzoned", without),
        ]
        total = sum(self._line.durations) or 1
        return [
            LegendKey(name, look, tasks, self._work(tasks) / total)
            for name, look, tasks in entries
            if tasks
        ]

    def _work(self, tasks: list[str]) -> int:
        return sum(self._line.duration[task] for task in tasks)


def label_names(line: ValidLine) -> list[str]:
    """The labels to offer as colourings, in order of name. Of too many, the rarest are left out."""
    uses = Counter(
        label for task in line.message.tasks for label, value in task.labels.items() if value
    )
    commonest = sorted(uses, key=lambda label: (-uses[label], label))[:MOST_LABELS]
    return sorted(commonest, key=_naturally)


def _look(place: int, colours: int) -> str:
    """The classes of a legend's entry. A colour gets another pattern each time that it is used."""
    turn, colour = divmod(place, colours)
    return f"c{colour} p{(colour + turn) % LOOKS}"


def _naturally(name: str) -> tuple[str, str]:
    """A sort key by which zone 2 comes before zone 10."""
    return re.sub(r"[0-9]+", lambda digits: digits[0].zfill(20), name.casefold()), name
