"""The content of a file, however it was packed and encoded."""

import lzma
import sys
from pathlib import Path

from taktline.formats.files.findings import Findings, refusal
from taktline.formats.files.limits import MOST_BYTES, require_few_bytes

MOST_UNPACKING_MEMORY = 256 << 20
"""The unpacker may take four times what `xz -9` needs."""

ZIP_MARK = b"PK\x03\x04"
_XZ_MARK = b"\xfd7zXZ\x00"
_XLS_MARK = b"\xd0\xcf\x11\xe0"
_FOREIGN_MARKS = {
    b"\x1f\x8b": "packed with gzip. Unpack it, or pack it with xz",
    b"%PDF-": "a PDF document. Give the table that it was printed from",
}
_MARKED_ENCODINGS = ("utf-8-sig", "utf-16", "utf-32")
"""A byte-order mark shows these. It outranks `--encoding`, which holds for all files of a run."""
_ENCODINGS = (
    *_MARKED_ENCODINGS,
    *("ascii", "utf-8", "utf-16-le", "utf-16-be"),
    *(f"cp{page}" for page in (*range(1250, 1259), 850, 852, 866, 874, 932, 949)),
    *("gb18030", "big5", "euc-jp", "koi8-r", "iso8859-2", "mac-roman"),
)
"""Spreadsheets and exports are saved in these. With all that chardet knows, it errs more often
on a short table, and may take plain ASCII for UTF-7."""


def read_content(path: Path, encoding: str | None, findings: Findings) -> str | bytes:
    """The file's text, with plain line feeds, or the bytes of a workbook.

    Faults leave it to the caller to name the file.
    """
    data = _read_bytes(path)
    return data if data.startswith((ZIP_MARK, _XLS_MARK)) else _decode(data, encoding, findings)


def _read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(MOST_BYTES + 1)
    except OSError as error:
        # Windows gives the same error for a file that another program holds open.
        held = isinstance(error, PermissionError) and sys.platform == "win32"
        advice = " If it is open, close it in Excel or wherever that is." if held else ""
        raise refusal(f"the file cannot be read: {error.strerror}.{advice}") from None
    if data.startswith(_XZ_MARK) and len(data) <= MOST_BYTES:
        data = _unpack(data)
    require_few_bytes(len(data), "the file")
    for mark, kind in _FOREIGN_MARKS.items():
        if data.startswith(mark):
            raise refusal(f"the file is {kind}.")
    return data


def _decode(data: bytes, encoding: str | None, findings: Findings) -> str:
    import chardet

    data = data.removesuffix(b"\x1a")  # DOS ends a file with Ctrl-Z.
    found = chardet.detect(
        data, max_bytes=MOST_BYTES, include_encodings=_ENCODINGS, compat_names=False
    )["encoding"]
    if encoding is None or found in _MARKED_ENCODINGS:
        encoding = found or "utf-8"
        if not encoding.startswith(("ascii", "utf")):
            findings.note(
                "", f"not UTF-8, so read as {encoding}. --encoding names another code page."
            )
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        row = data[: error.start].decode(encoding, "replace").count("\n") + 1
        raise refusal(
            f"the byte 0x{data[error.start]:02X} is not {encoding.upper()} text. "
            "Save the file as UTF-8, or name its code page with --encoding.",
            f"row {row}",
        ) from None
    text = text.lstrip("\ufeff")
    if not text or text.isspace():
        raise refusal("the file is empty.")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _unpack(packed: bytes) -> bytes:
    """The unpacked bytes, up to just past the limit. Parallel packers write several streams."""
    data = bytearray()
    while packed and len(data) <= MOST_BYTES:
        stream = lzma.LZMADecompressor(lzma.FORMAT_XZ, memlimit=MOST_UNPACKING_MEMORY)
        try:
            data += stream.decompress(packed, MOST_BYTES + 1 - len(data))
        except lzma.LZMAError as error:
            raise refusal(f"the file cannot be unpacked: {str(error).lower()}.") from None
        if not stream.eof and len(data) <= MOST_BYTES:
            raise refusal("the packed file is cut short. Copy it again.")
        packed = stream.unused_data.lstrip(b"\0")
    return bytes(data)
