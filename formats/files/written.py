"""Tells whether a file is still, byte for byte, a result that Taktline wrote, and of what kind.

CSV and JSON have no room for a checksum, and a hand edit can leave them looking like any result.
So each write leaves its checksum in two other places. A list in the user's state folder follows a
file that is copied or checked out. An attribute of the file outlasts a container whose home folder
does not. Where both are missing, the file counts as somebody's work, which costs one needless copy.
"""

import hashlib
import io
import os
import re
import sys
from contextlib import suppress
from enum import StrEnum
from pathlib import Path

LONGEST_LIST = 2 << 20
"""At so many bytes, which is about 50,000 writes, the list drops its older half."""

_ATTRIBUTE = "user.taktline.written"
_RELEASED_PART = re.compile(
    r"\[Content_Types\]\.xml|(xl/)?_rels/.*|docProps/(app|core)\.xml"
    r"|xl/(workbook|styles|theme/theme1|worksheets/sheet[0-9]+)\.xml"
)


class ResultKind(StrEnum):
    """What a written file holds. Only a result of the same kind replaces it without a copy."""

    LINE = "line"
    BALANCE = "balance"
    LINE_AND_BALANCE = "line-and-balance"
    SEQUENCE = "sequence"
    NO_BALANCE = "no-balance"
    STUDY = "study"
    REPORT = "report"
    STUDY_REPORT = "study-report"
    ROTATION = "rotation"
    ROTATION_REPORT = "rotation-report"
    PROGRAM = "program"
    MERGED = "merged"
    """A workbook with a result and a planner's additions, as they were carried over."""


_RELEASED_SHEETS = {
    ResultKind.LINE: "Tasks Settings Stations Models( Rules)?( Places)?( Walks)?( Setups)?"
    "( Orders)?( Launched)?( Spacing)?( Labels)?",
    ResultKind.BALANCE: "(Sequence )?Tasks Workers( Sequence)? Summary",
    ResultKind.SEQUENCE: "Sequence Summary",
    ResultKind.STUDY: "Table",
}


def record(path: Path, data: bytes, kind: ResultKind) -> None:
    """Remembers that the file holds these bytes as a result, wherever that can be noted."""
    entry = _entry(data, kind)
    if sys.platform == "linux":
        with suppress(OSError):
            os.setxattr(path, _ATTRIBUTE, entry)
    with suppress(OSError):
        listing = _list_file()
        listing.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        with listing.open("ab") as file:
            file.write(entry)
        if listing.stat().st_size > LONGEST_LIST:
            listing.write_bytes(listing.read_bytes()[-LONGEST_LIST // 2 :])


def untouched_kinds(path: Path, data: bytes) -> set[ResultKind]:
    """The kinds of result that the file's bytes were written as. An edited file has none."""
    known = b""
    if sys.platform == "linux":
        with suppress(OSError):
            known += os.getxattr(path, _ATTRIBUTE)
    with suppress(OSError):
        known += _list_file().read_bytes()
    kinds = {name.decode() for name in re.findall(_entry(data, "([a-z-]+)"), known)}
    return {kind for kind in ResultKind if kind in kinds} or _released_kinds(data)


def _entry(data: bytes, kind: str) -> bytes:
    return f"{hashlib.sha256(data).hexdigest()[:32]} {kind}\n".encode()


def _list_file() -> Path:
    from platformdirs import user_state_path

    return user_state_path("taktline", appauthor=False) / "written"


def _released_kinds(data: bytes) -> set[ResultKind]:
    """Version 0.1 left no checksum, but its workbooks show whether they were saved again.

    They name openpyxl as their creator and give no sheet a `dimension`, which a spreadsheet adds.
    """
    from zipfile import ZipFile

    # zipfile has no list of what it raises, and whatever it cannot read is no such workbook.
    with suppress(Exception), ZipFile(io.BytesIO(data)) as book:
        parts = book.namelist()
        starts = [book.open(part).read(2000) for part in parts if "/worksheets/" in part]
        if (
            all(map(_RELEASED_PART.fullmatch, parts))
            and all(b'state="frozen"' in each and b"<dimension" not in each for each in starts)
            and b">openpyxl<" in book.read("docProps/core.xml")
        ):
            sheets = re.findall('<sheet [^>]*name="([^"]*)"', book.read("xl/workbook.xml").decode())
            names = " ".join(sheets)
            return {kind for kind, own in _RELEASED_SHEETS.items() if re.fullmatch(own, names)}
    return set()
