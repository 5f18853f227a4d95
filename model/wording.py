"""Phrases for the reasons why a line has no balance."""

from collections.abc import Sequence

from taktline.model.weights import TICKS

MOST_NAMED = 8


def listed(noun: str, names: Sequence[str]) -> str:
    """Such as `task "a"`, or `tasks "a", "b" and "c"`. A long list is cut short."""
    quoted = [f'"{name}"' for name in names[:MOST_NAMED]]
    if len(names) == 1:
        return f"{noun} {quoted[0]}"
    final = f"{len(names) - MOST_NAMED} more" if len(names) > MOST_NAMED else quoted.pop()
    return f"{noun}s {', '.join(quoted)} and {final}"


def amount(ticks: int) -> str:
    """A time or score, with all its digits and no more."""
    whole, fraction = divmod(ticks, TICKS)
    return f"{whole}.{fraction:06}".rstrip("0").rstrip(".")
