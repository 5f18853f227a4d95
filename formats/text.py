"""The text of a file, however it was packed and encoded."""

import codecs
import lzma
from pathlib import Path

from taktline.model.errors import Fault, InputError

MOST_BYTES = 128 << 20
"""More than ten times a line of 3,000 stations. It holds for the unpacked size too."""
MOST_UNPACKING_MEMORY = 256 << 20
"""Four times what `xz -9` needs."""

_XZ_MARK = b"\xfd7zXZ\x00"
_OTHER_PACKINGS = {
    b"PK\x03\x04": "a zip archive or a workbook",
    b"\x1f\x8b": "packed with gzip",
    b"\xd0\xcf\x11\xe0": "an Office document",
}
# UTF-32 comes first, because its little-endian mark starts with that of UTF-16.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def read_text(path: Path) -> str:
    """Every row ends in a plain line feed. Faults leave it to the caller to name the file."""
    try:
        with path.open("rb") as file:
            data = file.read(MOST_BYTES + 1)
    except OSError as error:
        raise refusal(f"the file cannot be read: {error.strerror}.") from None
    if data.startswith(_XZ_MARK) and len(data) <= MOST_BYTES:
        data = _unpack(data)
    if len(data) > MOST_BYTES:
        raise refusal(f"the file holds more than {MOST_BYTES >> 20} MiB, which is the limit.")
    for mark, kind in _OTHER_PACKINGS.items():
        if data.startswith(mark):
            raise refusal(f"the file is {kind}. Taktline reads text, plain or packed with xz.")

    text = _decode(data).lstrip("\ufeff").rstrip("\x1a")  # DOS ends a file with Ctrl-Z.
    if not text or text.isspace():
        raise refusal("the file is empty.")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def refusal(message: str, place: str = "") -> InputError:
    """The error for a fault past which a file cannot be read."""
    return InputError([Fault(place, message)])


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


def _decode(data: bytes) -> str:
    encoding = _encoding(data)
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        # A code page cannot be told from the bytes, and a wrong guess would change ids.
        row = data[: error.start].decode(encoding, "replace").count("\n") + 1
        raise refusal(
            f"the byte 0x{data[error.start]:02X} is not {encoding.upper()} text. "
            "Save the file as UTF-8.",
            f"row {row}",
        ) from None


def _encoding(data: bytes) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return encoding
    # Every format starts with an ASCII character, so a zero beside it gives UTF-16 away.
    if data[:1] == b"\0":
        return "utf-16-be"
    return "utf-16-le" if data[1:2] == b"\0" else "utf-8"
