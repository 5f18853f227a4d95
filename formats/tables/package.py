"""The zip archive that a workbook is, held to the limits before anything parses it."""

import io
from zipfile import ZIP_DEFLATED, ZIP_STORED, ZipFile, ZipInfo

from taktline.formats.limits import MOST_BYTES, MOST_ROWS, MOST_VALUES, require_at_most
from taktline.formats.text import refusal

MOST_PARTS = 10_000

_OTHER_PROGRAMS = {
    "content.xml": "an OpenDocument file",
    "xl/workbook.bin": "a binary workbook",
    "Index/Document.iwa": "a Numbers file",
}


def unpacked(data: bytes) -> io.BytesIO:
    """The archive's XML parts, stored without packing, so that none can outgrow its stated size."""
    with ZipFile(io.BytesIO(data)) as archive:
        _require_workbook(archive.namelist())
        parts = {
            part.filename: part
            for part in archive.infolist()
            if part.filename.lower().endswith((".xml", ".rels"))
        }
        if sum(part.file_size for part in parts.values()) > MOST_BYTES:
            limit = MOST_BYTES >> 20
            raise refusal(
                f"unpacked, the workbook holds more than {limit} MiB, which is the limit."
            )
        contents = {name: _content(archive, part) for name, part in parts.items()}

    for content in contents.values():
        require_at_most(MOST_ROWS, content.count(b"</row>"), "rows in a sheet")
    tags = sum(content.count(b"<") for content in contents.values())
    require_at_most(MOST_VALUES, tags, "XML tags in the workbook")
    stream = io.BytesIO()
    with ZipFile(stream, "w") as plain:
        for name, content in contents.items():
            plain.writestr(name, content)
    return stream


def _require_workbook(names: list[str]) -> None:
    require_at_most(MOST_PARTS, len(names), "parts in the workbook")
    for name, kind in _OTHER_PROGRAMS.items():
        if name in names:
            raise refusal(f"this is {kind}. Save it as .xlsx or CSV.")
    if not any(name.startswith("xl/") for name in names):
        raise refusal("this is a zip archive, but not a workbook.")


def _content(archive: ZipFile, part: ZipInfo) -> bytes:
    # Python unpacks the other methods in one piece, however large that is.
    if part.compress_type not in (ZIP_STORED, ZIP_DEFLATED):
        raise refusal("the workbook is packed in a way that Excel does not use. Save it again.")
    with archive.open(part) as stream:
        return stream.read(part.file_size)
