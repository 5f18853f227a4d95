"""Tells a file's format. Content decides before the name, so that pipes and renamed files work."""

import re
from enum import Enum, auto
from pathlib import Path

from taktline.formats.benchmarks.csplib import is_csplib
from taktline.formats.files.findings import refusal

OPENING_CHARACTERS = 4096


class Format(Enum):
    """The kinds of file that hold a line or a solution."""

    JSON = auto()
    ALB = auto()
    IN2 = auto()
    ALWABP = auto()
    CSPLIB = auto()
    TABLE = auto()


_OPENINGS = {
    Format.JSON: re.compile(r'\{\s*("|\}|$)'),
    Format.ALB: re.compile(r"<[A-Za-z_ ]+>\s*[\r\n]"),
    Format.IN2: re.compile(r"[0-9]+\s*[\r\n]\s*[0-9]+\s*[\r\n]"),
}
_SUFFIXES = {
    ".json": Format.JSON,
    ".alb": Format.ALB,
    ".in2": Format.IN2,
    ".alwabp": Format.ALWABP,
    ".csv": Format.TABLE,
    ".tsv": Format.TABLE,
}
_PEOPLES_TIMES = re.compile(r"[0-9]+ *\r?\n(([0-9]+|Inf)([ \t]+([0-9]+|Inf)){2,}[ \t]*\r?\n){3}")
_MARKUP = re.compile(r"<(\?xml|!doctype|html|table)", re.IGNORECASE)


def detect(path: Path, content: str | bytes) -> Format:
    """The file's format, by how it opens or else by its name. A web page is refused."""
    if not isinstance(content, str):
        return Format.TABLE
    start = content[:OPENING_CHARACTERS].lstrip()
    if _MARKUP.match(start):
        raise refusal("this is a web page or XML. Open it in a spreadsheet, and save it as .xlsx.")
    if _PEOPLES_TIMES.match(start) or (plain_suffix(path) == ".alwabp" and start[:1].isdigit()):
        return Format.ALWABP
    if is_csplib(start):
        return Format.CSPLIB
    for kind, pattern in _OPENINGS.items():
        if pattern.match(start):
            return kind
    by_first_character = {"{": Format.JSON, "<": Format.ALB}.get(start[:1], Format.TABLE)
    return _SUFFIXES.get(plain_suffix(path), by_first_character)


def plain_suffix(path: Path) -> str:
    """The file's ending in lower case. For a packed file, it is the ending before `.xz`."""
    return Path(path.name.lower().removesuffix(".xz")).suffix
