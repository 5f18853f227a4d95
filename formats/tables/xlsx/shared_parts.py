"""What the cells of all of a workbook's sheets refer to by number: styles and strings."""

import re
from typing import NamedTuple
from xml.etree.ElementTree import Element

from taktline.formats.tables.cells.sheet import cleaned
from taktline.formats.tables.xlsx.number_formats import NumberFormat, built_in_format, custom_format
from taktline.formats.tables.xlsx.package import Package, is_on

_ESCAPE = re.compile("_x([0-9A-Fa-f]{4})_")


class CellStyle(NamedTuple):
    """As much of a style as bears on a cell's meaning."""

    number_format: NumberFormat = built_in_format(0)
    struck: bool = False


class CellText(NamedTuple):
    """A string, and whether any of it is struck out."""

    text: str
    struck: bool = False


def read_styles(package: Package, part: str) -> dict[int, CellStyle]:
    """By the number that a cell gives. A workbook need not have any."""
    if part not in package:
        return {}
    styles = package.root(part)
    codes = {
        int(each.get("numFmtId", 0)): each.get("formatCode", "")
        for each in styles.iterfind("numFmts/numFmt")
    }
    struck = {str(at) for at, font in enumerate(styles.iterfind("fonts/*")) if _is_struck(font)}
    found = {}
    for at, style in enumerate(styles.iterfind("cellXfs/xf")):
        number = int(style.get("numFmtId", 0))
        shown = custom_format(codes[number]) if number in codes else built_in_format(number)
        found[at] = CellStyle(shown, style.get("fontId") in struck)
    return found


def read_strings(package: Package, part: str) -> list[CellText]:
    """In the order of their numbers. A workbook need not have any."""
    strings = []
    for element in package.elements(part) if part in package else ():
        if element.tag == "si":
            strings.append(rich_text(element))
            element.clear()
    return strings


def rich_text(string: Element) -> CellText:
    """Its runs together, without the reading aid that Japanese text carries."""
    runs = [(run.findtext("t", ""), run.find("rPr")) for run in string.findall("r")]
    text = string.findtext("t", "") + "".join(text for text, _ in runs)
    struck = any(text.strip() and font is not None and _is_struck(font) for text, font in runs)
    return CellText(plain_text(text), struck)


def plain_text(text: str) -> str:
    """With the characters that a workbook spells as `_x000D_`."""
    if "_x" in text:
        text = _ESCAPE.sub(lambda escape: chr(int(escape[1], 16)), text)
        # An escape may spell half of a surrogate pair.
        text = text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
    return cleaned(text)


def _is_struck(font: Element) -> bool:
    strike = font.find("strike")
    return strike is not None and is_on(strike.get("val", "1"))
