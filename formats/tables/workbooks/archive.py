"""The zip archive that a workbook is, held to the limits before anything parses it."""

import io
from collections.abc import Iterator
from xml.etree.ElementTree import Element, iterparse
from zipfile import ZIP_DEFLATED, ZIP_STORED, ZipFile

from taktline.formats.files.limits import (
    MOST_ROWS,
    MOST_VALUES,
    require_at_most,
    require_few_bytes,
)

MOST_PARTS = 10_000

Parts = dict[str, bytes]
"""A workbook's parts go by their names in lower case, since Excel ignores the case."""


def unpacked(data: bytes) -> Parts:
    """The XML parts of a workbook. No part can outgrow the size that the archive states."""
    with ZipFile(io.BytesIO(data)) as archive:
        require_at_most(MOST_PARTS, len(archive.filelist), "parts in the workbook")
        wanted = [e for e in archive.filelist if e.filename.lower().endswith((".xml", ".rels"))]
        require_few_bytes(sum(entry.file_size for entry in wanted), "unpacked, the workbook")
        parts = {}
        for entry in wanted:
            # Python unpacks the other methods in one piece, however large that is.
            if entry.compress_type not in (ZIP_STORED, ZIP_DEFLATED):
                raise ValueError("it is packed in a way that Excel does not use")
            with archive.open(entry) as stream:
                parts[entry.filename.replace("\\", "/").lower()] = stream.read(entry.file_size)
    for part in parts.values():
        require_at_most(MOST_ROWS, part.count(b"</row>"), "rows in a sheet")
    tags = sum(part.count(b"<") for part in parts.values())
    require_at_most(MOST_VALUES, tags, "XML tags in the workbook")
    return parts


def packed(parts: Parts) -> bytes:
    """An archive of the parts, without compression."""
    stream = io.BytesIO()
    with ZipFile(stream, "w") as archive:
        for name, part in parts.items():
            archive.writestr(name, part)
    return stream.getvalue()


def elements(part: bytes) -> Iterator[Element]:
    """Each element as it ends. Tags lose their namespace, which differs in Strict Open XML."""
    if b"<!ENTITY" in part.replace(b"\0", b""):  # An entity can multiply the size of a text.
        raise ValueError("its XML defines entities")
    for _, element in iterparse(io.BytesIO(part)):
        element.tag = element.tag.rpartition("}")[2]
        yield element


def attributes(element: Element) -> dict[str, str]:
    """The element's attributes, without their namespaces."""
    return {name.rpartition("}")[2]: value for name, value in element.items()}
