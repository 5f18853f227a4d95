"""Text that a reader would tidy, split or take for something else is written as a JSON string."""

import json
import re

from taktline.formats.tables.cells.sheet import cleaned, require_usable

_ESCAPE = r'\\(?:["\\/bfnrt]|u(?!d[89a-f])[0-9a-f]{4}|ud[89ab][0-9a-f]{2}\\ud[c-f][0-9a-f]{2})'
QUOTED = re.compile(rf'"(?:[^"\\\x00-\x1f]|{_ESCAPE})*+"')
"""A JSON string, but none with half of a surrogate pair."""

# What XML cannot hold, and what openpyxl takes for an escape of its own.
_UNSAVABLE = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|(?<=x[0-9A-Fa-f]{4})_")


def read_text(cell: str) -> str:
    """The cell's text, unquoted. Raises `CellError` for a date or a failed formula."""
    require_usable(cell)
    return unquoted(cell)


def unquoted(cell: str) -> str:
    """What a quoted cell spells, or else the cell as it is."""
    return str(json.loads(cell) if is_quoted(cell) else cell)


def text_cell(text: str) -> str:
    """A cell that `read_text` reads as this text."""
    return quoted(text) if changes_when_saved(text) or is_quoted(text) else text


def is_quoted(cell: str) -> bool:
    """Whether the whole cell is one JSON string."""
    return cell[:1] == '"' and QUOTED.fullmatch(cell) is not None


def changes_when_saved(text: str) -> bool:
    """Whether it would change on its way into a file and back."""
    return cleaned(text) != text or _UNSAVABLE.search(text) is not None


def quoted(text: str) -> str:
    """The text as a JSON string that any table file keeps unchanged."""
    literal = json.dumps(text, ensure_ascii=False)
    if cleaned(literal) != literal:
        literal = json.dumps(text)
    return _UNSAVABLE.sub(lambda match: f"\\u{ord(match[0]):04x}", literal)
