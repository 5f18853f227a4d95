"""Reads the sheets of an xlsx workbook, in its usual form or as Strict Open XML.

openpyxl would refuse a workbook for a flaw in a filter or a view, make an object for each empty
cell of a merged range, and not tell a formula without a saved value from an empty cell. So this
reads the XML itself, and of that only what bears on the cells.
"""

from collections.abc import Iterator
from xml.etree.ElementTree import Element

from taktline.formats.files.findings import refusal
from taktline.formats.files.limits import MOST_SHEETS, require_at_most
from taktline.formats.tables.cells.sheet import Sheet
from taktline.formats.tables.xlsx.package import Package, Relationship, is_on
from taktline.formats.tables.xlsx.shared_parts import read_strings, read_styles
from taktline.formats.tables.xlsx.worksheet import WorksheetReader
from taktline.model.errors import InputError


def read_workbook(data: bytes) -> list[Sheet]:
    """Its worksheets, in order. Raises `InputError` if it is damaged or past a limit."""
    try:
        return _sheets(Package(data))
    except InputError:
        raise
    except Exception as error:  # zipfile and expat have no list of what they raise.
        cause = str(error).partition("\n")[0][:100] or type(error).__name__
        raise refusal(
            f"this zip archive cannot be read as a workbook ({cause}). "
            "Open it in a spreadsheet, and save it as .xlsx."
        ) from None


def _sheets(package: Package) -> list[Sheet]:
    main = dict(package.relationships().values()).get("officeDocument", "xl/workbook.xml")
    workbook, links = package.root(main), package.relationships(main)
    parts = dict(links.values())
    strings = read_strings(package, parts.get("sharedStrings", "xl/sharedStrings.xml"))
    styles = read_styles(package, parts.get("styles", "xl/styles.xml"))

    listed = list(_listed(workbook, links))
    require_at_most(MOST_SHEETS, len(listed), "sheets")
    if len({part for _, part in listed}) < len(listed):
        raise ValueError("two sheets share their cells")
    readers = []
    for sheet, part in listed:
        readers.append(WorksheetReader(sheet, strings, styles))
        readers[-1].read(package.elements(part))

    # A library that cannot calculate saves 0 for every formula, and asks Excel to do it. Any other
    # result, or the order of calculation, shows that a program did calculate.
    stale = any(is_on(each.get("fullCalcOnLoad")) for each in workbook.findall("calcPr"))
    calculated = "calcChain" in parts or any(reader.has_results for reader in readers)
    return [reader.finish(stale=stale, calculated=calculated) for reader in readers]


def _listed(workbook: Element, links: dict[str, Relationship]) -> Iterator[tuple[Sheet, str]]:
    """Each worksheet, still empty, and its part. Charts and old macro sheets are left out."""
    for entry in workbook.iterfind("sheets/sheet"):
        link = next((value for name, value in entry.items() if name.endswith("}id")), "")
        if link and links[link].kind == "worksheet":
            hidden = entry.get("state", "visible") != "visible"
            yield Sheet([], entry.get("name", ""), hidden=hidden), links[link].part
