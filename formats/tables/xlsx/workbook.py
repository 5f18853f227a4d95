"""Reads the sheets of an xlsx workbook, in its usual form or as Strict Open XML.

It reads the XML itself, because with either library users would lose workbooks or get wrong times:

- openpyxl refuses Strict Open XML, and any workbook with a flaw in a filter, a view or a margin.
  It takes a time in an East Asian built-in format for a fraction of a day.
- python-calamine gives no number formats. So `h:mm` looks like `mm:ss`, a unit or a percent sign
  in a format is lost, and so are the zeros of `007`. It does not say what is hidden or struck out.
- Both shift the styles after an `mc:AlternateContent`, and give a formula with no saved value as
  an empty cell.

`.xls` and `.ods` are refused, since calamine has the same gaps there, and xlrd has the last one.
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
