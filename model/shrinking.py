"""Takes away from a list for as long as something stays true of it."""

from collections.abc import Callable, Sequence
from typing import TypeVar

Item = TypeVar("Item")


def shrunk(
    items: Sequence[Item], holds: Callable[[list[Item]], bool], stopped: Callable[[], bool]
) -> list[Item]:
    """The items that `holds` cannot do without. Of two that it can, the later one goes.

    The result is the whole list, or the last one of which `holds` said yes. So it is safe for
    `holds` to say no whenever it is unsure. The bites grow while they succeed, which makes short
    work of a long list with few items that matter.
    """
    untried, needed = list(items), list[Item]()
    bite = len(untried) // 2
    while untried and not stopped():
        bite = min(max(bite, 1), len(untried))
        if holds(untried[:-bite] + needed):
            del untried[-bite:]
            bite *= 2
        elif bite == 1:
            needed.insert(0, untried.pop())
        else:
            bite //= 2
    return untried + needed
