"""The phrases that messages share."""

from collections.abc import Sequence

from taktline.model.weights import TICKS
from taktline.v1.solution_pb2 import Engine

MOST_NAMED = 8
ENGINE_NAMES = {
    Engine.ENGINE_CONSTRUCTION: "construction",
    Engine.ENGINE_LOCAL_SEARCH: "local search",
    Engine.ENGINE_GENETIC_SEARCH: "genetic search",
    Engine.ENGINE_CP_SAT: "CP-SAT",
    Engine.ENGINE_INTEGER_PROGRAM: "the integer program",
}


def listed(noun: str, names: Sequence[str]) -> str:
    """Such as `task "a"`, or `tasks "a", "b" and "c"`. A long list is cut short."""
    return f"{noun}{'' if len(names) == 1 else 's'} {quoted(names)}"


def quoted(names: Sequence[str], conjunction: str = "and") -> str:
    """Such as `"a", "b" or "c"`. A long list is cut short."""
    shown = [f'"{name}"' for name in names[:MOST_NAMED]]
    final = f"{len(names) - MOST_NAMED} more" if len(names) > MOST_NAMED else shown.pop()
    return f"{', '.join(shown)} {conjunction} {final}" if shown else final


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}" if count == 1 else f"{count} {noun}s"


def amount(ticks: int) -> str:
    """A time or score, with all its digits and no more."""
    whole, fraction = divmod(ticks, TICKS)
    return f"{whole}.{fraction:06}".rstrip("0").rstrip(".")
