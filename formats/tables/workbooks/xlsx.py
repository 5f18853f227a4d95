"""Looks through an xlsx workbook for its number formats, its formulas and what it hides."""

import posixpath
import re
from urllib.parse import unquote
from xml.etree.ElementTree import Element, tostring

from taktline.formats.files.limits import MOST_COLUMNS, require_few_bytes
from taktline.formats.tables.cells.sheet import Number
from taktline.formats.tables.workbooks.archive import Parts, attributes, elements, packed
from taktline.formats.tables.workbooks.markup import (
    UNSAVED,
    CellAddress,
    CellRange,
    Markup,
    require_small,
)
from taktline.formats.tables.workbooks.number_formats import GENERAL, iso_cell, number_format

_ADDRESS = re.compile(r"\$?([A-Za-z]{1,3})\$?([0-9]{1,9})")
_PACKAGE_LINKS = (
    b'<Relationships><Relationship Id="book" Target="xl/workbook.xml" Type="http://schemas.'
    b'openxmlformats.org/officeDocument/2006/relationships/officeDocument"/></Relationships>'
)
_TRUE = ("1", "true")


def scan_xlsx(parts: Parts) -> tuple[bytes, dict[str, Markup]]:
    """The workbook for calamine, and each sheet's markup.

    calamine gets only the parts that were scanned, under their usual names. It gets no styles, so
    that it leaves each number as it is stored.
    """
    main = _targets(_links(parts, "")).get("officeDocument", "xl/workbook.xml")
    if main not in parts:
        raise ValueError("it is a zip archive, but neither .xlsx nor .ods")
    workbook, links = _root(parts[main]), _links(parts, main)
    targets = _targets(links)
    strings = parts.get(targets.get("sharedStrings", "xl/sharedstrings.xml"), b"<sst/>")
    scan = _CellScan(strings, parts.get(targets.get("styles", "xl/styles.xml"), b"<none/>"))
    sheets = {link.get("Id"): link for link in links if link.get("Type", "").endswith("/worksheet")}
    markups, kept = {}, {"xl/workbook.xml": parts[main], "xl/sharedStrings.xml": strings}
    for entry in map(attributes, workbook.iterfind("sheets/sheet")):
        if (link := sheets.get(entry.get("id"))) is not None:
            path = f"xl/worksheets/{len(kept)}.xml"
            kept[path] = parts.pop(link.attrib["Target"])
            link.set("Target", f"/{path}")
            markups[entry["name"]] = scan.sheet(kept[path], entry["name"])

    # A library that cannot calculate saves 0 for every formula, and asks Excel to do it. Any other
    # result, or the order of calculation, shows that a program did calculate.
    is_stale = any(each.get("fullCalcOnLoad") in _TRUE for each in workbook.iter("calcPr"))
    for markup in markups.values():
        if not is_stale:
            markup.zeros = []
        elif not (scan.has_results or "calcChain" in targets):
            markup.cells |= dict.fromkeys(markup.zeros, UNSAVED)
            markup.zeros = []
    kept |= {"_rels/.rels": _PACKAGE_LINKS, "xl/_rels/workbook.xml.rels": tostring(links)}
    return packed(kept), markups


class _CellScan:
    """The styles and strings that the cells of all sheets refer to by number."""

    def __init__(self, strings: bytes, styles: bytes) -> None:
        self._strings = [_size_and_strike(each) for each in elements(strings) if each.tag == "si"]
        sheet = _root(styles)
        codes = {e.get("numFmtId"): e.get("formatCode") for e in sheet.iterfind("numFmts/numFmt")}
        fonts = {str(at) for at, font in enumerate(sheet.iterfind("fonts/*")) if _is_struck(font)}
        self._styles = {
            str(at): (number_format(int(number), codes.get(number)), style.get("fontId") in fonts)
            for at, style in enumerate(sheet.iterfind("cellXfs/xf"))
            for number in [style.get("numFmtId", "0")]
        }
        self._size = 0
        self.has_results = False
        """Whether any formula was saved with a value other than 0."""

    def sheet(self, part: bytes, name: str) -> Markup:
        """The sheet's markup. No flaw in a filter, a view or a margin can stop the scan."""
        markup, row, height, width = Markup(), -1, 0, 0
        for element in elements(part):
            if element.tag == "row":
                row, column = int(element.get("r", row + 2)) - 1, -1
                for cell in element.findall("c"):
                    if address := cell.get("r"):
                        row, column = _address(address)
                    else:
                        column += 1
                    if len(cell):
                        height, width = max(height, row + 1), max(width, column + 1)
                        self._cell(cell, (row, column), markup)
                if _is_hidden(element, "ht"):
                    markup.hidden_rows.add(row)
                element.clear()
            elif element.tag == "mergeCell":
                markup.merged += _ranges(element)
            elif element.tag == "col" and _is_hidden(element, "width"):
                first, last = (int(element.get(end, 0)) for end in ("min", "max"))
                markup.hidden_columns.update(range(max(first - 1, 0), min(last, MOST_COLUMNS)))
        require_small(height, width, name)
        require_few_bytes(self._size, "unpacked, the workbook")  # calamine copies a shared string.
        return markup

    def _cell(self, cell: Element, at: CellAddress, markup: Markup) -> None:
        shown, is_struck = self._styles.get(cell.get("s", "0"), (GENERAL, False))
        kind, stored = cell.get("t", "n"), cell.findtext("v", "").strip()
        size, has_strike = self._strings[int(stored)] if kind == "s" and stored else (0, False)
        self._size += size
        if has_strike or (is_struck and (stored or kind == "inlineStr")) or _is_struck(cell):
            markup.struck_rows.add(at[0])
        if kind == "d" and stored:
            markup.cells[at] = iso_cell(stored, shown)
        elif kind == "n" and len(stored) > 15 and stored.isdecimal():
            markup.cells[at] = Number(stored)  # A long part number has more digits than a float.
        elif shown is not GENERAL:
            markup.formats[at] = shown
        if (formula := cell.find("f")) is None or cell.find("is") is not None:
            return
        if stored in ("0", "0.0"):
            markup.zeros += [at] * (kind != "s" and formula.text != "0")
        elif stored:
            self.has_results = True
        elif kind not in ("str", "s") or cell.find("v") is None:  # A result of "" is saved as text.
            markup.cells[at] = UNSAVED
        if formula.get("t") == "array":
            markup.arrays += _ranges(formula)


def _root(part: bytes) -> Element:
    """The whole of a part. Of an element's alternatives one counts, or those after it shift."""
    for element in elements(part):
        for at, child in reversed(list(enumerate(element))):
            if child.tag == "AlternateContent":
                branches = [list(branch) for branch in child if len(branch)]
                element[at : at + 1] = branches[-1] if branches else []  # The fallback comes last.
    return element


def _links(parts: Parts, part: str) -> Element:
    """The relationships of a part, or of the package. Each target becomes the name of a part."""
    folder, name = posixpath.split(part)
    links = _root(parts.get(posixpath.join(folder, "_rels", f"{name}.rels"), b"<none/>"))
    for link in links:
        target = posixpath.join("/", folder, unquote(link.get("Target", "")).replace("\\", "/"))
        link.set("Target", posixpath.normpath(target).lstrip("/").lower())
    return links


def _targets(links: Element) -> dict[str, str]:
    return {link.get("Type", "").rpartition("/")[2]: link.attrib["Target"] for link in links}


def _size_and_strike(string: Element) -> tuple[int, bool]:
    found = sum(map(len, string.itertext())), _is_struck(string)
    string.clear()
    return found


def _is_struck(element: Element) -> bool:
    return any(strike.get("val", "1") in _TRUE for strike in element.iter("strike"))


def _is_hidden(element: Element, size: str) -> bool:
    return element.get("hidden") in _TRUE or element.get(size) in ("0", "0.0")


def _ranges(element: Element) -> list[CellRange]:
    """The element's range such as `B2:C9`, or none if it spans whole rows or columns."""
    first, _, last = element.get("ref", "").partition(":")
    is_range = _ADDRESS.fullmatch(first) and _ADDRESS.fullmatch(last)
    return [(_address(first), _address(last))] if is_range else []


def _address(text: str) -> CellAddress:
    if not (match := _ADDRESS.fullmatch(text)):
        raise ValueError(f"{text} is no cell's address")
    column = 0
    for each in match[1].upper():
        column = 26 * column + ord(each) - ord("A") + 1
    return int(match[2]) - 1, column - 1
