"""Looks through an OpenDocument spreadsheet for its size, its merged cells and its formulas."""

from taktline.formats.files.limits import MOST_VALUES, require_at_most, require_few_bytes
from taktline.formats.tables.workbooks.archive import Parts, attributes, elements, packed
from taktline.formats.tables.workbooks.markup import UNSAVED, Markup, require_small

_MEDIA_TYPE = b"application/vnd.oasis.opendocument.spreadsheet"


def scan_ods(parts: Parts) -> tuple[bytes, dict[str, Markup]]:
    """The workbook for calamine, and each sheet's markup. A cell may stand for millions."""
    markups, area, size = {}, 0, 0
    markup, top, height, width = Markup(), 0, 0, 0
    for element in elements(parts["content.xml"]):
        if element.tag == "table-row":
            rows, left = int(attributes(element).get("number-rows-repeated", 1)), 0
            for cell, said in zip(element, map(attributes, element), strict=True):
                columns = int(said.get("number-columns-repeated", 1))
                has_value = "value-type" in said or len(cell)
                if has_value or "formula" in said:
                    height, width = top + rows, max(width, left + columns)
                    size += rows * columns * sum(map(len, cell.itertext()))
                    if not has_value:
                        markup.cells[top, left] = UNSAVED
                if span := said.get("number-rows-spanned"):
                    markup.merged.append(((top, left), (top + int(span) - 1, left)))
                left += columns
            top += rows
            element.clear()
        elif element.tag == "table":
            require_small(height, width, name := attributes(element).get("name", ""))
            markups[name], area = markup, area + height * width
            markup, top, height, width = Markup(), 0, 0, 0
    require_at_most(MOST_VALUES, area, "cells in the workbook")
    require_few_bytes(size, "unpacked, the workbook")
    manifest = {"mimetype": _MEDIA_TYPE, "META-INF/manifest.xml": parts["meta-inf/manifest.xml"]}
    return packed(manifest | {"content.xml": parts["content.xml"]}), markups
