"""The phrases that messages share."""

from collections.abc import Mapping, Sequence

from taktline.model.spelling import plural
from taktline.model.weights import TICKS
from taktline.v1.line_pb2 import Line
from taktline.v1.solution_pb2 import Engine

MOST_NAMED = 8
"""A message names no more than this many of a list."""
ENGINE_NAMES = {
    engine: name.removeprefix("ENGINE_").replace("_", " ").lower()
    for name, engine in Engine.items()
    if engine
} | {
    Engine.ENGINE_WINDOW_LNS: "CP-SAT on a window",
    Engine.ENGINE_CP_SAT: "CP-SAT",
    Engine.ENGINE_INTEGER_PROGRAM: "the integer program",
}


def listed(noun: str, names: Sequence[str]) -> str:
    """Names the things, as in `tasks "a", "b" and "c"`. A long list is cut short."""
    return f"{noun if len(names) == 1 else plural(noun)} {quoted(names)}"


def quoted(names: Sequence[str], conjunction: str = "and", most: int | None = MOST_NAMED) -> str:
    """Quotes the names, as in `"a", "b" or "c"`. A list of more than the `most` is cut short."""
    shown = [f'"{name}"' for name in names[:most]]
    final = f"{len(names) - len(shown)} more" if len(names) > len(shown) else shown.pop()
    return f"{', '.join(shown)} {conjunction} {final}" if shown else final


def counted(count: int, noun: str) -> str:
    """A count with its noun, such as `1 worker` or `2 workers`."""
    return f"{count} {noun if count == 1 else plural(noun)}"


def amount(ticks: int) -> str:
    """A time or score, with all its digits and no more."""
    whole, fraction = divmod(abs(ticks), TICKS)
    return f"{'-' * (ticks < 0)}{whole}.{fraction:06}".rstrip("0").rstrip(".")


def worker_at(station: str, worker: int) -> str:
    """A worker in words, such as `worker 1 of station "S2"`."""
    return f'worker {worker} of station "{station}"'


def transition_words(line: Line) -> str:
    """What the line's workers do between tasks: "walking", "setups", or both."""
    if line.walks and line.setups:
        return "walking and setups"
    return "setups" if line.setups else "walking"


def summed(tasks: Sequence[str], verb: str, values: Mapping[str, int]) -> str:
    """The tasks' total, with each one's own figure so that a planner can do the sum again."""
    total = amount(sum(values[task] for task in tasks))
    if len(tasks) == 1:
        return f"{listed('task', tasks)} {verb}s {total}"
    if 0 < len(tasks) <= MOST_NAMED:
        terms = " + ".join(amount(values[task]) for task in tasks)
        return f"{quoted(tasks)} {verb} {terms} = {total}"
    if len(tasks) == sum(map(bool, values.values())):
        return f"the tasks {verb} {total} in all"
    return f"{listed('task', tasks)} {verb} {total} in all"
