"""Workbooks as Excel, LibreOffice and libraries write their XML, where openpyxl would not."""

import re

import pytest
from table_files import graph, parts_of, zipped

MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
LINKS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
STRICT = {
    MAIN: "http://purl.oclc.org/ooxml/spreadsheetml/main",
    LINKS: "http://purl.oclc.org/ooxml/officeDocument/relationships",
}
MEANING = {"a": (5, []), "b": (7, ["a"])}
STALE = '<calcPr calcId="124519" fullCalcOnLoad="1"/>'
DAY = 86_400


def text(words, style=0):
    return f'<c t="inlineStr" s="{style}"><is><t>{words}</t></is></c>'


def number(value, style=0):
    return f'<c s="{style}"><v>{value}</v></c>'


def links(**targets):
    each = (
        f'<Relationship Id="{kind}" Type="{LINKS}/{kind}" Target="{target}"/>'
        for kind, target in targets.items()
    )
    space = "http://schemas.openxmlformats.org/package/2006/relationships"
    return f'<Relationships xmlns="{space}">{"".join(each)}</Relationships>'


def written(
    time=None,
    first=None,
    pred=None,
    name=None,
    shown=0,
    row="",
    before="",
    after="",
    book="",
    a="a",
):
    """Tasks a and b. Style 1 has the format `shown`, 2 is struck out, and 3 says that it is not."""
    custom = isinstance(shown, str)
    code = f"<numFmts><numFmt numFmtId='164' formatCode='{shown}'/></numFmts>" if custom else ""
    parts = {
        "_rels/.rels": links(officeDocument="xl/workbook.xml"),
        "xl/_rels/workbook.xml.rels": links(
            worksheet="worksheets/sheet1.xml", styles="styles.xml", sharedStrings="/xl/words.xml"
        ),
        "xl/workbook.xml": f'<workbook xmlns="{MAIN}" xmlns:r="{LINKS}"><sheets>'
        f'<sheet name="Plan" sheetId="1" r:id="worksheet"/></sheets>{book}</workbook>',
        "xl/words.xml": f'<sst xmlns="{MAIN}"><si><t>{a}</t><rPh sb="0" eb="1"><t>エー</t></rPh>'
        "</si><si><r><rPr><strike/></rPr><t>a</t></r></si></sst>",
        "xl/styles.xml": f'<styleSheet xmlns="{MAIN}">{code}<fonts><font/><font><strike/></font>'
        '<font><strike val="false"/></font></fonts><cellXfs><xf numFmtId="0" fontId="0"/>'
        f'<xf numFmtId="{164 if custom else shown}"/><xf fontId="1"/><xf fontId="2"/>'
        "</cellXfs></styleSheet>",
        "xl/worksheets/sheet1.xml": f'<worksheet xmlns="{MAIN}">{before}<sheetData>'
        f'<row r="1">{text("id")}{text("time")}{text("predecessors")}</row>'
        f'<row r="2"><c r="A2" t="s"><v>0</v></c>{first or number(5)}</row>'
        f'<row r="3" {row}>{name or text("b")}{time or number(7)}{pred or text(a)}</row>'
        f"</sheetData>{after}</worksheet>",
    }
    return zipped(parts)


def replaced(data, changes):
    parts = parts_of(data)
    for old, new in changes.items():
        parts = {name: part.replace(old.encode(), new.encode()) for name, part in parts.items()}
    return zipped(parts)


DRAWING = "http://schemas.openxmlformats.org/drawingml/2006/spreadsheetDrawing"
SAME = {
    "usual": written(),
    "strict": replaced(written(), STRICT),
    "synchVertical": written(before='<sheetPr synchVertical="1" synchRef="A1"/>'),
    "filter of rows": written(after='<autoFilter ref="1:4"/>'),
    "view": written(before='<sheetViews><sheetView view="new"/></sheetViews>'),
    "margins": written(after='<pageMargins left=""/><pageSetup orientation="Portrait"/>'),
    "merged columns": written(after='<mergeCells><mergeCell ref="F:G"/></mergeCells>'),
    "book": written(book='<bookViews><workbookView tabRatio="9.5" new="1"/></bookViews>'),
    "control": written(after=f'<controls><row xmlns="{DRAWING}">9</row></controls>'),
    "case of a part": replaced(written(), {"worksheets/sheet1": "../XL/Worksheets/Sheet1"}),
    "runs": written(name='<c t="inlineStr"><is><r><rPr><u val="x"/></rPr><t>b</t></r></is></c>'),
    "not hidden": written(row='hidden="false"', name=text("b", 3)),
    "text formula": written(pred='<c t="str"><f>A2</f><v>a</v></c>'),
}


@pytest.mark.parametrize("content", SAME.values(), ids=SAME)
def test_what_does_not_bear_on_the_cells_changes_nothing(planner, content):
    assert graph(planner.read(content)) == MEANING
    assert not re.search("hidden|struck", planner.notes)


@pytest.mark.parametrize(
    ("cell", "book"),
    [
        ('<c t="str"><f>A2</f></c>', ""),
        ('<c t="s"><f>A2</f></c>', ""),
        ('<c t="inlineStr"><f>A2</f></c>', ""),
        ('<c t="b"><f>A2</f><v/></c>', ""),
        ('<c t="str"><f t="shared" si="0"/></c>', ""),
        ('<c t="str"><f>A2</f><v>0</v></c>', STALE),
        ("<c><f>A2</f><v>0</v></c>", '<calcPr fullCalcOnLoad="true"/>'),
    ],
)
def test_a_formula_without_its_value_is_not_an_empty_cell(planner, cell, book):
    assert 'row 3: column "predecessors" is a formula' in planner.fault(
        written(pred=cell, book=book)
    )


def test_an_array_formula_without_its_value_leaves_all_its_cells_open(planner):
    first = number(5) + '<c><f t="array" ref="C2:C3">X1:X2</f></c>'
    with pytest.raises(ValueError, match=r"row 3.*no saved value"):
        planner.read(written(first=first, pred="<c/>"))


@pytest.mark.parametrize("value", ["<v></v>", "<v/>"])
def test_a_formula_may_give_empty_text(planner, value):
    line = planner.read(written(pred=f'<c t="str"><f>""</f>{value}</c>'))
    assert line.tasks[1].predecessors == []


def test_a_0_is_true_where_other_formulas_have_values(planner):
    zero, five = "<c><f>B2-5</f><v>0</v></c>", "<c><f>2+3</f><v>5</v></c>"
    assert planner.read(written(zero, five, book=STALE)).tasks[1].duration == 0
    assert "formulas in row 3 were saved as 0" in planner.notes
    assert "no saved value" in planner.fault(written(zero, book=STALE))
    assert planner.read(written(zero)).tasks[1].duration == 0


@pytest.mark.parametrize("shown", [21, 33, 35, 45, 46, 47, 53, 56, 76, 78, 79, 80, "นน:ทท"])
def test_a_time_is_read_in_every_edition_s_format(planner, shown):
    assert planner.read(written(number(75 / DAY, 1), shown=shown)).tasks[1].duration == 75


@pytest.mark.parametrize("branches", ["Choice Fallback", "Choice Choice Fallback", "Choice"])
def test_styles_with_alternatives_keep_their_numbers(planner, branches):
    """Hancom Office wraps its fonts and styles like this."""
    space = "http://schemas.openxmlformats.org/markup-compatibility/2006"
    changes = {}
    for style in ("<font/>", '<xf numFmtId="0" fontId="0"/>', '<xf numFmtId="45"/>'):
        inner = "".join(f"<mc:{name}>{style}</mc:{name}>" for name in branches.split())
        changes[style] = f'<mc:AlternateContent xmlns:mc="{space}">{inner}</mc:AlternateContent>'
    content = replaced(written(number(75 / DAY, 1), name=text("b", 2), shown=45), changes)
    assert graph(planner.read(content)) == {"a": (5, []), "b": (75, ["a"])}
    assert "struck-out text in row 3" in planner.notes


@pytest.mark.parametrize("shown", [20, 32, 34, 52, 55, 75])
def test_hours_and_minutes_are_doubted_in_every_edition_s_format(planner, shown):
    content = written(number(5400 / DAY, 1), shown=shown)
    assert "--clock m:ss" in planner.fault(content)
    assert planner.read(content, clock="m:ss").tasks[1].duration == 90


@pytest.mark.parametrize("shown", [14, 22, 27, 31, 34, 35, 36, 50, 55, 58, 71, 74, 77, 81])
def test_a_date_is_known_in_every_edition_s_format(planner, shown):
    assert 'the date "2026-01-02"' in planner.fault(written(number(46024, 1), shown=shown))


@pytest.mark.parametrize("stored", ["00:01:15.000000000000100", "1899-12-30T00:01:15Z", "PT1M15S"])
def test_strict_open_xml_stores_a_time_as_text(planner, stored):
    content = replaced(written(f'<c t="d" s="1"><v>{stored}</v></c>', shown=45), STRICT)
    assert planner.read(content).tasks[1].duration == 75


def test_strict_open_xml_stores_a_date_as_text(planner):
    content = replaced(written('<c t="d" s="1"><v>2026-01-02</v></c>', shown=14), STRICT)
    assert 'the date "2026-01-02"' in planner.fault(content)


@pytest.mark.parametrize(
    "shown",
    [
        *('0.0 "min"', r"0.0\ \m\i\n", 'General" Min."', '#,##0.00" min/pc";[Red]-0.00'),
        *('0"分"', r"0.00\ [$min]", '0.0" (minutes)"_)'),
    ],
)
def test_a_unit_may_stand_in_the_format_alone(planner, shown):
    line = planner.read(written(number(7, 1), shown=shown), cycle_time="600s")
    assert (graph(line), line.cycle_time) == (MEANING, 10)
    assert "one unit" in planner.fault(written(number(7, 1), text("5 s"), shown=shown))


@pytest.mark.parametrize("shown", ['0.0 "m"', '0.0," s"', '"min "0', '0 "pcs"'])
def test_other_text_in_a_format_is_no_unit(planner, shown):
    assert "--time-unit" in planner.fault(written(number(7, 1), shown=shown), cycle_time="600s")


@pytest.mark.parametrize(("value", "shown"), [(0.005, 68), (0.5, r"0.0\%"), (0.5, '0.0" %"')])
def test_a_percent_sign_may_stand_in_the_format_alone(planner, value, shown):
    content = replaced(written(pred=number(value, 1), shown=shown), {"predecessors": "share"})
    assert planner.read(content).tasks[1].proportion == 0.005


@pytest.mark.parametrize(
    ("changes", "note"),
    [
        ({"row": 'hidden="1"'}, "read row 3 too, though hidden or filtered out"),
        ({"row": 'hidden="true"', "after": '<autoFilter ref="A1:C3"/>'}, "row 3 too, though hid"),
        ({"row": 'ht="0" customHeight="1"'}, "row 3 too, though hidden"),
        ({"name": text("b", 2)}, "struck-out text in row 3"),
        ({"name": text("b", 2), "first": number(5, 2)}, "struck-out text in rows 2 to 3"),
        ({"pred": '<c t="s"><v>1</v></c>'}, "struck-out text in row 3"),
        ({"before": '<cols><col min="3" max="16384" hidden="1"/></cols>'}, "column C too"),
    ],
)
def test_what_the_planner_does_not_see_is_read_with_a_note(planner, changes, note):
    assert graph(planner.read(written(**changes))) == MEANING
    assert note in planner.notes


def test_an_id_has_the_15_digits_that_excel_shows(planner):
    line = planner.read(written(name=number("1.2000000000000002")))
    assert line.tasks[1].id == "1.2"
    line = planner.read(written(pred=number("2.9999999999999996"), a="3"))
    assert line.tasks[1].predecessors == ["3"]


def test_a_long_part_number_keeps_its_digits(planner):
    assert planner.read(written(name=number(10**17 + 1))).tasks[1].id == str(10**17 + 1)


def test_a_share_is_not_above_1_for_a_digit_that_nobody_sees(planner):
    content = written(pred=number("1.0000000000000002", 1), shown=9)
    content = replaced(content, {"predecessors": "share"})
    assert planner.read(content).tasks[1].proportion == 1
