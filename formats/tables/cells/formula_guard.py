"""The leading `'` that keeps a spreadsheet from running the text of a CSV file."""

import re

ERROR_VALUE = re.compile(
    r"#(N/A|NV|N/D|[¡¿]?(REF|BEZUG|VALUE|WERT|VALEUR|VALOR|DIV/0|NULL|NUM|ZAHL|SPILL)!"
    r"|¿?(NAME|NOM|NOMBRE)\?)"
)
"""What a failed formula leaves in a cell, in English, German, French and Spanish."""

# Text that already has the guard's shape is guarded again, so that reading restores it.
_RUNS = re.compile(rf"'*(\s*[-=+@\t\r\uff0b\uff0d\uff1d\uff20]|{ERROR_VALUE.pattern}\Z)")


def would_run(text: str) -> bool:
    """Whether a spreadsheet would take the text for a formula or an error value."""
    return _RUNS.match(text) is not None


def guarded(text: str) -> str:
    """The text, after a `'` if it would run."""
    return f"'{text}" if would_run(text) else text


def unguarded(text: str) -> str:
    """The text as it was before `guarded`."""
    return text[1:] if text.startswith("'") and would_run(text) else text
