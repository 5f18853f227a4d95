"""What a table leaves open, with the answers that would settle it."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

_FLAGS = {"columns": "--column", "sheets": "--sheet"}
"""These keywords hold a choice for each field or role. Any other is named as its flag is."""


class Answer(NamedTuple):
    """One way to settle a doubt."""

    meaning: str
    """The words that follow the flags in a message, such as "to add them"."""
    keywords: Mapping[str, Any]
    """The keywords of `read_line` that give this answer."""

    @property
    def flags(self) -> str:
        """The keywords as they are typed on the command line."""
        words = []
        for keyword, value in self.keywords.items():
            if flag := _FLAGS.get(keyword):
                words += [(flag, f"{key}={name}") for key in value for name in value[key] or [""]]
            elif isinstance(value, Mapping):
                words.append((f"--{keyword}", ",".join(f"{key}={value[key]}" for key in value)))
            else:
                words.append((f"--{keyword.replace('_', '-')}", str(value)))
        return " ".join(f"{flag} {_typed(value)}" for flag, value in words)

    def added_to(self, keywords: Mapping[str, Any]) -> dict[str, Any]:
        """The keywords with which to read again. The user's other choices are kept."""
        merged = {**keywords, **self.keywords}
        for keyword in _FLAGS.keys() & self.keywords.keys():
            earlier = dict(keywords.get(keyword) or {})
            merged[keyword] = earlier | self.keywords[keyword]
            for key in earlier.keys() & self.keywords[keyword].keys() & _CUMULATIVE:
                own = [earlier[key]] if isinstance(earlier[key], str) else earlier[key]
                merged[keyword][key] = [*own, *merged[keyword][key]]
        return merged


_CUMULATIVE = {"ignore", "skip_rows", "task_rows"}
"""An answer adds to these lists, as a repeated flag does."""


class Doubt(NamedTuple):
    """A question about a table. The likeliest answer is the first."""

    question: str
    answers: Sequence[Answer]
    columns: Sequence[int] = ()
    """The columns that it is about, from 0."""
    rows: Sequence[int] = ()
    """The numbers of the rows that it is about."""

    def __str__(self) -> str:
        choices = [f"{answer.flags} {answer.meaning}".strip() for answer in self.answers]
        choices[1:] = [*choices[1:-1], *(f"or {last}" for last in choices[1:][-1:])]
        return self.question + f" Give {', '.join(choices)}." * bool(choices)


class Asking(str):
    """The message of a fault or a note, which keeps its doubts as data on its way to the user."""

    doubts: Sequence[Doubt] = ()


def asking(doubts: Iterable[Doubt]) -> Asking:
    """One message for all of the doubts."""
    first, *rest = doubts = list(doubts)
    message = Asking(" ".join([str(first), *(t[0].upper() + t[1:] for t in map(str, rest))]))
    message.doubts = doubts
    return message


def _typed(value: str) -> str:
    """The value in the quotes that make it one word to a shell, which then runs none of it."""
    if re.fullmatch(r"[\w=:.,/+-]*", value):
        return value
    if re.search(r'["$`\\!]', value):
        return "'" + value.replace("'", "'\\''") + "'"
    return f'"{value}"'
