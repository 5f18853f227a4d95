"""Finds the name that the user probably meant."""

from bisect import bisect
from collections.abc import Collection
from difflib import get_close_matches
from functools import cached_property

MOST_GUESSES = 200
"""Nobody reads more, and each costs about a millisecond."""
NEIGHBOURS = 10
LONGEST_COMPARED = 80

_LOOK_ALIKES = str.maketrans("ilo", "110")


class Speller:
    """Suggests among known names, however many there are.

    A slip leaves either the start or the end of a name intact. So the name that was meant sorts
    close to it, read forwards or backwards, and only those neighbours need comparing, along
    with the names that are one character shorter.
    """

    def __init__(self, known: Collection[str]) -> None:
        self._known = known
        self._guesses: dict[str, list[str]] = {}

    def suggestion(self, name: str, besides: str = "") -> str:
        """A sentence to put after a message, with its leading space, or nothing."""
        if name not in self._guesses and len(self._guesses) < MOST_GUESSES:
            self._guesses[name] = self._closest(name)
        for guess in self._guesses.get(name, ()):
            if guess != besides:
                return f' Did you mean "{guess}"?'
        return ""

    def _closest(self, name: str) -> list[str]:
        shape = _shape(name)
        near = set(_around(shape, self._forwards))
        near.update(other[::-1] for other in _around(shape[::-1], self._backwards))
        near.update(self._by_shape.keys() & {shape[:k] + shape[k + 1 :] for k in range(len(shape))})
        return [self._by_shape[match] for match in get_close_matches(shape, near, n=2)]

    @cached_property
    def _by_shape(self) -> dict[str, str]:
        return {_shape(name): name for name in self._known if name}

    @cached_property
    def _forwards(self) -> list[str]:
        return sorted(self._by_shape)

    @cached_property
    def _backwards(self) -> list[str]:
        return sorted(shape[::-1] for shape in self._by_shape)


def plural(noun: str) -> str:
    """The word for several."""
    return "people" if noun == "person" else f"{noun}s"


def _shape(name: str) -> str:
    """What is left of a name without the differences that the eye misses."""
    return name.strip()[:LONGEST_COMPARED].casefold().translate(_LOOK_ALIKES)


def _around(name: str, ordered: list[str]) -> list[str]:
    middle = bisect(ordered, name)
    return ordered[max(0, middle - NEIGHBOURS) : middle + NEIGHBOURS]
