"""The content of a file, however it was packed and encoded."""

import codecs
import lzma
import sys
from pathlib import Path

from taktline.formats.files.findings import refusal
from taktline.formats.files.limits import MOST_BYTES

MOST_UNPACKING_MEMORY = 256 << 20
"""Four times what `xz -9` needs."""
OPENING_BYTES = 4096

_XZ_MARK = b"\xfd7zXZ\x00"
_ZIP_MARK = b"PK\x03\x04"
_FOREIGN_MARKS = {
    b"\x1f\x8b": "packed with gzip. Unpack it, or pack it with xz",
    b"\xd0\xcf\x11\xe0": "an old .xls workbook, or has a password. Save it as a plain .xlsx",
    b"%PDF-": "a PDF document. Give the table that it was printed from",
}
# UTF-32 comes first, because its little-endian mark starts with that of UTF-16.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}


def read_bytes(path: Path) -> bytes:
    """Unpacked, if it was packed with xz. Faults leave it to the caller to name the file."""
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
    if len(data) > MOST_BYTES:
        raise refusal(f"the file holds more than {MOST_BYTES >> 20} MiB, which is the limit.")
    for mark, kind in _FOREIGN_MARKS.items():
        if data.startswith(mark):
            raise refusal(f"the file is {kind}.")
    return data


def is_zip(data: bytes) -> bool:
    """Whether the bytes are a zip archive, as a workbook is."""
    return data.startswith(_ZIP_MARK)


def opening(data: bytes) -> str:
    """The start of the text, good enough to tell its format."""
    text = data[:OPENING_BYTES].decode(marked_encoding(data) or "utf-8", "replace")
    return text.lstrip("\ufeff").lstrip()


def decode(data: bytes, encoding: str | None = None) -> str:
    """Every row ends in a plain line feed. What the bytes mark counts before `encoding`."""
    encoding = marked_encoding(data) or encoding or "utf-8"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        row = data[: error.start].decode(encoding, "replace").count("\n") + 1
        raise refusal(
            f"the byte 0x{data[error.start]:02X} is not {encoding.upper()} text. "
            "Save the file as UTF-8, or name its code page with --encoding.",
            f"row {row}",
        ) from None
    text = text.lstrip("\ufeff").rstrip("\x1a")  # DOS ends a file with Ctrl-Z.
    if not text or text.isspace():
        raise refusal("the file is empty.")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def marked_encoding(data: bytes) -> str | None:
    """The Unicode encoding that the first bytes show, if they show one."""
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return encoding
    # Nearly every file starts with an ASCII character, so a zero beside it gives UTF-16 away.
    if data[:1] == b"\0":
        return "utf-16-be"
    return "utf-16-le" if data[1:2] == b"\0" else None


def _unpack(packed: bytes) -> bytes:
    """Stops just past the limit. Parallel packers write several streams in a row."""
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
