"""Tells a file's format. Content decides before the name, so that pipes and renamed files work."""

import re
from enum import Enum, auto
from pathlib import Path

from taktline.formats.benchmarks.csplib import is_csplib
from taktline.formats.files.content import is_zip, opening
from taktline.formats.files.findings import refusal


class Format(Enum):
    """The kinds of file that hold a line or a solution."""

    JSON = auto()
    ALB = auto()
    IN2 = auto()
    CSPLIB = auto()
    TABLE = auto()


_OPENINGS = {
    Format.JSON: re.compile(r'\{\s*("|\}|$)'),
    Format.ALB: re.compile(r"<[A-Za-z ]+>\s*[\r\n]"),
    Format.IN2: re.compile(r"[0-9]+\s*[\r\n]\s*[0-9]+\s*[\r\n]"),
}
_SUFFIXES = {
    ".json": Format.JSON,
    ".alb": Format.ALB,
    ".in2": Format.IN2,
    ".csv": Format.TABLE,
    ".tsv": Format.TABLE,
}
_MARKUP = re.compile(r"<(\?xml|!doctype|html|table)", re.IGNORECASE)


def detect(path: Path, data: bytes) -> Format:
    """The format, by the first bytes or else by the name. Refuses a web page."""
    if is_zip(data):
        return Format.TABLE
    start = opening(data)
    if _MARKUP.match(start):
        raise refusal("this is a web page or XML. Open it in a spreadsheet, and save it as .xlsx.")
    if is_csplib(start):
        return Format.CSPLIB
    for kind, pattern in _OPENINGS.items():
        if pattern.match(start):
            return kind
    by_first_character = {"{": Format.JSON, "<": Format.ALB}.get(start[:1], Format.TABLE)
    return _SUFFIXES.get(plain_suffix(path), by_first_character)


def plain_suffix(path: Path) -> str:
    """In lower case, and that before `.xz` for a packed file."""
    return Path(path.name.lower().removesuffix(".xz")).suffix
