"""The zip archive that a workbook is, held to the limits before anything parses it."""

import io
import posixpath
from collections.abc import Iterator
from typing import NamedTuple
from urllib.parse import unquote
from xml.etree.ElementTree import Element
from zipfile import ZIP_DEFLATED, ZIP_STORED, ZipFile, ZipInfo

from defusedxml.ElementTree import iterparse  # type: ignore[import-untyped]

from taktline.formats.files.findings import refusal
from taktline.formats.files.limits import MOST_BYTES, MOST_ROWS, MOST_VALUES, require_at_most

MOST_PARTS = 10_000

_OTHER_PROGRAMS = {
    "content.xml": "an OpenDocument file",
    "xl/workbook.bin": "a binary workbook",
    "Index/Document.iwa": "a Numbers file",
}
_NAMESPACES = (
    "{http://schemas.openxmlformats.org/spreadsheetml/2006/main}",
    "{http://purl.oclc.org/ooxml/spreadsheetml/main}",  # Strict Open XML
)


class Relationship(NamedTuple):
    """What leads from one part to another."""

    kind: str
    """Such as `worksheet`: the end of its type, which is the same in Strict Open XML."""
    part: str


class Package:
    """A workbook's XML parts. As in Excel, the case of their names does not count."""

    def __init__(self, data: bytes) -> None:
        self._parts = {_key(name): content for name, content in _unpacked(data).items()}

    def __contains__(self, part: str) -> bool:
        return _key(part) in self._parts

    def elements(self, part: str) -> Iterator[Element]:
        """Each as it ends. The tags of a spreadsheet come without their namespace."""
        if part not in self:
            raise ValueError(f"it lacks {part}")
        for _, element in iterparse(io.BytesIO(self._parts[_key(part)])):
            if element.tag.startswith(_NAMESPACES):
                element.tag = element.tag.partition("}")[2]
            yield element

    def root(self, part: str) -> Element:
        """The whole of a part, with plain tags and without any program's own alternatives."""
        *inner, root = self.elements(part)
        for element in (*inner, root):
            element[:] = [each for child in element for each in _standard_form(child)]
        return root

    def relationships(self, part: str = "") -> dict[str, Relationship]:
        """Those of a part, or else of the package, by their ids."""
        folder, name = posixpath.split(part)
        listing = posixpath.join(folder, "_rels", f"{name}.rels")
        found = {}
        for each in self.root(listing) if listing in self else ():
            target = posixpath.join("/", folder, each.get("Target", "").replace("\\", "/"))
            kind = each.get("Type", "").rpartition("/")[2]
            found[each.get("Id", "")] = Relationship(kind, _key(posixpath.normpath(target)))
        return found


def is_on(attribute: str | None) -> bool:
    """XML has two spellings of true."""
    return attribute in ("1", "true")


def _standard_form(element: Element) -> list[Element]:
    """Some programs wrap an element in alternatives. One counts, or those after it would shift."""
    if not element.tag.endswith("}AlternateContent"):
        return [element]
    filled = [branch for branch in element if len(branch)]
    return list(filled[-1]) if filled else []  # The fallback comes last.


def _key(part: str) -> str:
    return unquote(part).replace("\\", "/").lstrip("/").lower()


def _unpacked(data: bytes) -> dict[str, bytes]:
    """None of the parts can outgrow its stated size."""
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
    return contents


def _require_workbook(names: list[str]) -> None:
    require_at_most(MOST_PARTS, len(names), "parts in the workbook")
    for name, kind in _OTHER_PROGRAMS.items():
        if name in names:
            raise refusal(f"this is {kind}. Save it as .xlsx or CSV.")
    if not any(_key(name).startswith("xl/") for name in names):
        raise refusal("this is a zip archive, but not a workbook.")


def _content(archive: ZipFile, part: ZipInfo) -> bytes:
    # Python unpacks the other methods in one piece, however large that is.
    if part.compress_type not in (ZIP_STORED, ZIP_DEFLATED):
        raise refusal("the workbook is packed in a way that Excel does not use. Save it again.")
    with archive.open(part) as stream:
        return stream.read(part.file_size)
