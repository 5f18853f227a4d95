"""Text that a reader would tidy, split or take for something else is written as a JSON string."""

import json
import re

from taktline.formats.tables.sheet import cleaned, require_usable

_ESCAPE = r'\\(?:["\\/bfnrt]|u(?!d[89a-f])[0-9a-f]{4}|ud[89ab][0-9a-f]{2}\\ud[c-f][0-9a-f]{2})'
QUOTED = re.compile(rf'"(?:[^"\\\x00-\x1f]|{_ESCAPE})*+"')
"""A JSON string, but none with half of a surrogate pair."""

# What XML cannot hold, and what openpyxl takes for an escape of its own.
_FRAGILE = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|(?<=x[0-9A-Fa-f]{4})_")


def read_text(cell: str) -> str:
    require_usable(cell)
    return unquoted(cell)


def unquoted(cell: str) -> str:
    return str(json.loads(cell) if is_quoted(cell) else cell)


def text_cell(text: str) -> str:
    """What `read_text` makes the text of."""
    return quoted(text) if is_fragile(text) or is_quoted(text) else text


def is_quoted(cell: str) -> bool:
    return cell[:1] == '"' and QUOTED.fullmatch(cell) is not None


def is_fragile(text: str) -> bool:
    """Whether it would change on its way into a file and back."""
    return cleaned(text) != text or _FRAGILE.search(text) is not None


def quoted(text: str) -> str:
    literal = json.dumps(text, ensure_ascii=False)
    if cleaned(literal) != literal:
        literal = json.dumps(text)
    return _FRAGILE.sub(lambda match: f"\\u{ord(match[0]):04x}", literal)
