"""Digits as people type them: in groups of three, or full-width."""

import re
import unicodedata

GROUPED = re.compile(r"[-+]?[1-9][0-9]{0,2}([., '\u2019])[0-9]{3}(\1[0-9]{3})*((?!\1)[.,][0-9]+)?")
"""1,234,567.8 and 1 234,5. The first group of a match is the separator."""
EITHER = re.compile(r"[-+]?[1-9][0-9]{0,2}([.,])[0-9]{3}")
"""1,234 and 1.234: a thousand and more, or one and a bit."""


def half_width(text: str) -> str:
    """Folds full-width signs, but not the fractions and powers that NFKC would run together."""
    signs = (unicodedata.normalize("NFKC", each) if each >= "\uff00" else each for each in text)
    return "".join(signs)
