"""Orders as an MES exports them."""

import re

import pytest
from table_files import workbook

from taktline import InputError

TASKS = 'Task,Time,When\nroof,10,sunroof\nhitch,20,"""tow bar"" and not City"\nseat,5,\n'
BOOK = {"V1": ("City", ["sunroof", "tow bar"]), "V2": ("Van", []), "V3": ("Van", ["tow bar"])}
LISTS = 'VIN,Model,Options\nV1,City,"sunroof, tow bar"\nV2,Van,\nV3,Van,tow bar\n'
MARKS = "VIN,Model,sunroof,tow bar\nV1,City,{0},{0}\nV2,Van,{1},{1}\nV3,Van,{1},{0}\n"
ROWS = [["VIN", "Model", "sunroof", "tow bar"], ["V1", "City", True, 1], ["V2", "Van", False, 0]]
ROWS += [["V3", "Van", None, "x"]]

FORMS = {
    "lists": LISTS,
    "semicolons": LISTS.replace('"sunroof, tow bar"', "sunroof; tow bar"),
    "spaces in a list": LISTS.replace('"sunroof, tow bar"', "sunroof tow bar"),
    "plus signs": LISTS.replace('"sunroof, tow bar"', "sunroof + tow bar"),
    "a quoted item": LISTS.replace('"sunroof, tow bar"', '"sunroof, ""tow bar"""'),
    "a script's lists": LISTS.replace('"sunroof, tow bar"', "['sunroof', 'tow bar']"),
    "numbered lists": "VIN,Model,Option 1,Option 2\nV1,City,sunroof,tow bar\nV2,Van,-,-\n"
    "V3,Van,,tow bar\n",
    **{
        marks: MARKS.format(*marks.split("/"))
        for marks in ("x/", "1/0", "Yes/No", "ja/nein", "VRAI/FAUX", "sí/no", "\u2713/-")
    },
    "headers in capitals": MARKS.format("X", "").replace("sunroof,tow bar", "Sunroof,TOW BAR"),
    "German": "Auftragsnummer;Modell;Ausstattung;Größe\nV1;City;sunroof, tow bar;L\nV2;Van;;L\n"
    "V3;Van;tow bar;L\n".encode("cp1252"),
    "UTF-16": MARKS.format("x", "").replace(",", "\t").encode("utf-16"),
    "titles and footers": f"Orders of week 12\nModel:,all\n\n{MARKS.format(1, 0)}Total,,1,2\n\n"
    "Exported by,MES\nPage 1 of 1\n",
    "bare sums": MARKS.format(1, 0) + ",,1,2\n",
    "pages": LISTS.replace("V3", "Page 2\nVIN,Model,Options\nV3") + "END\n",
    "drawn": "| VIN | Model | sunroof | tow bar |\n|--|--|:-:|:-:|\n| V1 | City | x | x |\n"
    "| V2 | Van | | |\n| V3 | Van | | x |\n(3 rows)\n",
    "aligned": "Week 12\nOrder No  Model  sunroof  tow bar\nV1        City      x        x\n"
    "V2        Van\nV3        Van                x\n3 cars in all\n",
    "tight": "VIN Model Options\nV1  City  sunroof, tow bar\nV2  Van\nV3  Van   tow bar\n",
    "single spaces": "Order No Model Options\nV1 City sunroof, tow bar\nV2 Van\nV3 Van tow bar\n",
    "sideways": "VIN,V1,V2,V3\nModel,City,Van,Van\nsunroof,x,,\ntow bar,x,,x\n",
    "sums in Turkish": MARKS.format("x", "") + "Toplam,,1,2\n",
    "a count in Polish": LISTS + "Razem,3,\n",
    "chart": "Option,V1,V2,V3\nModel,City,Van,Van\nsunroof,x,,\ntow bar,x,,x\n",
    "full-width digits": MARKS.format("\uff11", "\uff10"),
    "chart, no corner": ",V1,V2,V3\nModel,City,Van,Van\nsunroof,x,,\ntow bar,x,,x\n",
    "workbook": {"Read me": [["From the MES"]], "Week 12": ROWS},
    "the ids that differ": "Seq,VIN,Order,Model,Options\n1,,V1,City,sunroof;tow bar\n2,W2,V2,Van,\n"
    "3,,V3,Van,tow bar\n",
}


def read(planner, orders, tasks=TASKS, **keywords):
    path = planner.save(workbook(**orders) if isinstance(orders, dict) else orders, "o.csv")
    return planner.read(tasks, orders=path, **keywords)


def book(line):
    return {order.id: (order.model, order.options[:]) for order in line.orders}


@pytest.mark.parametrize("form", FORMS)
def test_the_form_changes_nothing(planner, form):
    line = read(planner, FORMS[form])
    assert book(line) == BOOK
    assert [task.when for task in line.tasks] == ["sunroof", '"tow bar" and not City', ""]


def test_other_columns_are_labels_and_give_the_options_that_conditions_name(planner):
    orders = "VIN,Qty,Colour,Trim,Due\nV1,3,red,black,2024-05-01\nV2,,black,grey,2024-05-02\n"
    line = read(planner, orders, "Task,Time,When\na,1,red\nb,1,Trim=black\n")
    assert book(line) == {"V1": ("", ["red", "Trim=black"]), "V2": ("", [])}
    assert line.orders[0].labels["Due"] == "2024-05-01"
    assert line.orders[1].labels["Colour"] == "black"
    assert [order.quantity for order in line.orders] == [3, 0]
    assert not line.orders[1].HasField("quantity")


def test_a_value_in_two_columns_is_asked_about(planner):
    orders, tasks = "VIN,Paint,Trim\nV1,red,black\nV2,black,red\n", "Task,Time,When\na,1,black\n"
    with pytest.raises(InputError, match=r'both "Paint" and "Trim" hold.*--column labels=C'):
        read(planner, orders, tasks)
    assert book(read(planner, orders, tasks, columns={"labels": "C"}))["V2"] == ("", ["black"])


def test_codes_keep_their_zeros_and_get_back_those_that_a_spreadsheet_took(planner):
    rows = [["VIN", "Options"], ["V1", "007, 07"], ["V2", 7], ["V3", "07"]]
    line = read(planner, {"Orders": rows}, "Task,Time,When\na,1,007\n")
    assert [order.options for order in line.orders] == [["007", "07"], ["007"], ["07"]]
    assert 'took the option 7 for "007"' in planner.notes


@pytest.mark.parametrize(
    ("orders", "ids", "note"),
    [
        ("Model,sunroof\nCity,x\nVan,\n", ["1", "2"], "numbered from 1"),
        ("VIN,Model\nV1,City\n,Van\n", ["V1", "row 3"], "row 3: found 1 order without an id"),
        ("VIN,Options\nV1,sunroof\nbase,\n", ["V1", "base"], 'took "VIN" as order'),
        ("Order,Model\nbase,City\nsport,Van\nEND\n", ["base", "sport"], '"END", a remark'),
        ("VIN\nV1\nV2\n", ["V1", "V2"], 'asks for "sunroof", which no order has'),
        ("VIN,Week\nV1,9\nV2,9\n", ["V1", "V2"], "Give --column quantity=B"),
        ("VIN,Options\nV1,no sunroof\n", ["V1"], '"no sunroof" counts as one option'),
        ("VIN,Options\nV1,sunroof\nV2,Sunroof\n", ["V1", "V2"], "count as two options"),
        ("VIN,Options\nV1,sunrof\n", ["V1"], 't.csv, row 2, column "When": task "roof" asks for'),
        ("VIN,Model\nV1,City\nV2,CITY\n", ["V1", "V2"], "count as two models"),
        ("VIN,Options\nV1,sunrof\n", ["V1"], 'Did you mean "sunrof"?'),
    ],
)
def test_a_doubt_gets_a_note(planner, orders, ids, note):
    assert list(book(read(planner, orders))) == ids
    assert note in planner.notes


@pytest.mark.parametrize(
    ("orders", "expected"),
    [
        (LISTS + "V1,Van,\n", 'o.csv, row 5, column "VIN": row 2 has the id "V1" too'),
        (LISTS + ",,sunroof\n", "o.csv, row 5: it has neither an id nor a model"),
        (LISTS.replace('"', ""), "o.csv, row 2: the row is longer than the header"),
        (MARKS.format("x", "") + "V4,Van,?,", 'o.csv, row 5: column "sunroof" holds "?"'),
        ("VIN,sunroof\nV1,\u2713\nV2,x\n", 'row 3: column "sunroof" holds both ticks and an x'),
        ("VIN,Qty\nV1,2\nV2,1.5\n", 'o.csv, row 3: column "Qty" holds "1.5", which is not a whole'),
        ("VIN,Qty\nV1,2\nV2,-1\n", 'o.csv, row 3, column "Qty": the quantity of order "V2"'),
        ("VIN,Qty\nV1,100001\n", "o.csv: the quantities sum to 100,001"),
        ("VIN Model sunroof radio\nV1 City x x\nV2 Van x\n", "row 3: it is not clear which column"),
        ("V1,City,sunroof\nV2,City,\n", "o.csv: no column of the orders is known"),
        ("VIN,Model\n", "o.csv: the table has no orders"),
        ('{"orders": []}', "o.csv: --orders takes a table"),
        ({"S": [["VIN", "Options"], ["V1", 403.205]]}, "what a spreadsheet made of a list"),
    ],
)
def test_a_fault_names_its_place_in_the_orders(planner, orders, expected):
    with pytest.raises(InputError) as caught:
        read(planner, orders)
    assert [expected in str(fault) for fault in caught.value.faults] == [True], caught.value


@pytest.mark.parametrize("header", ["", "Zlecenie,Wersja,Opcje\n"])
def test_the_user_may_name_the_columns(planner, header):
    columns = {"order": "A", "model": "B", "options": "C"}
    assert book(read(planner, header + LISTS.partition("\n")[2], columns=columns)) == BOOK


OPTIONS = {"V1": ("", ["sunroof", "tow bar"]), "V2": ("", []), "V3": ("", ["tow bar"])}
UNKNOWN_HEADERS = {
    "chart": "Option,V1,V2,V3\nsunroof,x,,\ntow bar,x,,x\n",
    "chart, no corner": ",V1,V2,V3\nSunroof,1,0,0\nTow bar,1,0,1\n",
    "chart, title and groups": "Tydzień,12\nGrupa,Opcja,V1,V2,V3\nA,sunroof,x,,\nB,tow bar,x,,x\n",
    "chart, totals": "Option,V1,V2,V3,Total\nsunroof,1,0,0,1\ntow bar,1,0,1,2\n",
    "chart, sums": "Opsiyon,V1,V2,V3,Toplam\nsunroof,x,,,1\ntow bar,x,,x,2\n",
    "chart, descriptions": "Kod,Opis,V1,V2,V3\nsunroof,Dach,x,,\ntow bar,Hak,x,,x\n",
    "marks": "Dzień,Ident,sunroof,tow bar\nPn,V1,1,1\nPn,V2,0,0\nWt,V3,0,1\n",
    "lists": 'Ident,Tydzień,Opcje\nV1,3,"sunroof, tow bar"\nV2,3,\nV3,4,tow bar\n',
}


@pytest.mark.parametrize("form", UNKNOWN_HEADERS)
def test_the_conditions_show_how_a_table_with_unknown_headers_runs(planner, form):
    assert book(read(planner, UNKNOWN_HEADERS[form])) == OPTIONS


@pytest.mark.parametrize(
    "orders",
    [
        "VIN,Options,Rush,Export\nV1,sunroof,x,\nV2,tow bar,,\n",
        "Options,Qty,Rush\nsunroof,1,x\ntow bar,1,\n",
    ],
)
def test_orders_with_one_option_each_are_no_chart(planner, orders):
    assert [sorted(each.options) for each in read(planner, orders).orders] == [
        ["Rush", "sunroof"],
        ["tow bar"],
    ]


COUNTED = "V1,City,1,sunroof\nV2,City,1,\nV3,Van,2,\nV4,Van,5,\n"


@pytest.mark.parametrize(
    "rows",
    [
        COUNTED,
        COUNTED + "Toplam,,9,\n",
        COUNTED + "Toplam,-,9,-\n\nOnaylayan,Ali\n",
        "合计,,9,\n" + COUNTED,
        COUNTED.replace("V3", "Razem City,,2,\nV3") + "Razem Van,,7,\nRazem,,9,\n",
        COUNTED.replace("V2,City", "Razem City,,1,\nV2,Van") + "Razem Van,,8,\nRazem,,9,\n",
        (COUNTED + "Итого,,9,\n").replace("City", "").replace("Van", ""),
    ],
)
def test_a_row_that_sums_up_the_quantities_is_no_order(planner, rows):
    line = read(planner, "VIN,Model,Qty,Options\n" + rows)
    assert [order.quantity for order in line.orders] == [1, 1, 2, 5]


def test_an_order_whose_quantity_is_a_sum_by_chance_is_never_lost(planner):
    orders = "Order,Qty,Model\nsport,2,City\nfamily,3,Van\nbase,5,{}\n"
    assert len(read(planner, orders.format("Van")).orders) == 3
    with pytest.raises(InputError, match=r'row 4: "base 5" is the sum .* give it a model'):
        read(planner, orders.format(""))


@pytest.mark.parametrize("total", ["Toplam,Tümü,9,", "Toplam,,9,adet"])
def test_a_sum_beside_text_is_asked_about(planner, total):
    with pytest.raises(InputError, match=r"row 6: .* is the sum"):
        read(planner, f"VIN,Model,Qty,Options\n{COUNTED}{total}\n")


def test_a_total_is_found_where_the_quantities_come_first(planner):
    line = read(planner, "Qty,VIN,Model\n4,V1,City\n6,V2,Van\n2,V3,Van\n12,Razem,\n")
    assert list(book(line)) == ["V1", "V2", "V3"]


@pytest.mark.parametrize("total", ["Toplam", "Total"])
def test_a_total_gives_away_quantities_under_an_unknown_header(planner, total):
    orders = f"VIN,Model,Adet,Options\n{COUNTED}{total},,9,\n"
    with pytest.raises(InputError, match=r'a total adds up "Adet"\. Give --column quantity=C'):
        read(planner, orders)
    line = read(planner, orders, columns={"quantity": "C"})
    assert [order.quantity for order in line.orders] == [1, 1, 2, 5]
    assert len(read(planner, orders, columns={"quantity": ""}).orders) == 4


@pytest.mark.parametrize("counts", [[9, 2], [3, 1, 2], [1, 1, 1, 1, 1, 4]])
def test_small_numbers_under_an_unknown_header_are_asked_about(planner, counts):
    orders = "Ident,Ile,sunroof\n" + "".join(f"V{at},{n},x\n" for at, n in enumerate(counts))
    with pytest.raises(InputError, match=r'"Ile" may hold quantities\. Give --column quantity=B'):
        read(planner, orders)
    line = read(planner, orders, columns={"quantity": "B"})
    assert {o.id: o.quantity for o in line.orders} == {f"V{at}": n for at, n in enumerate(counts)}
    assert len(read(planner, orders, columns={"quantity": ""}).orders) == len(counts)


@pytest.mark.parametrize(
    "orders",
    [
        "VIN,Model,sunroof,tow bar\nV1,City,x,\nV2,Van,,x\nV3,Van,,\n{}",
        "VIN,Model,sunroof,tow bar\n{}V1,City,1,1\nV2,Van,0,0\nV3,Van,0,0\n",
    ],
)
def test_a_total_of_ones_is_asked_about(planner, orders):
    with pytest.raises(InputError, match=r'"Toplam 1 1" is the sum'):
        read(planner, orders.format("Toplam,,1,1\n"))
    assert len(read(planner, orders.format("special,,1,0\n")).orders) == 4


def test_the_third_row_is_no_sum_of_the_first_two(planner):
    assert list(book(read(planner, "Seq,Order\n1,V1\n2,V2\n3,base\n"))) == ["V1", "V2", "base"]


def test_marks_part_the_headers_above_them(planner):
    line = read(planner, "VIN  sunroof radio\nV1   x       x\nV2           x\n")
    assert book(line) == {"V1": ("", ["sunroof", "radio"]), "V2": ("", ["radio"])}


@pytest.mark.parametrize(
    ("yes", "no"), [("Sim", "Não"), ("有", ""), ("S", "N"), ("Ja", "Nee"), ("O", "X"), ("+", "-")]
)
def test_the_word_for_yes_is_asked_for(planner, yes, no):
    with pytest.raises(InputError, match=f'--column "?yes={re.escape(yes)}'):
        read(planner, MARKS.format(yes, no))
    assert book(read(planner, MARKS.format(yes, no), columns={"yes": yes})) == BOOK


def test_a_name_with_a_space_needs_no_quotes_even_if_no_order_has_it(planner):
    line = read(planner, "VIN,Model\nV1,City\n", "Task,Time,When\na,1,heated seats\n")
    assert line.tasks[0].when == '"heated seats"'
    assert 'asks for "heated seats", which no order has' in planner.notes
    with pytest.raises(InputError, match='needs "and" or "or"'):
        read(planner, LISTS, "Task,Time,When\na,1,sunroof City\n")


def test_too_many_orders_are_refused_before_they_are_read(planner):
    with pytest.raises(InputError, match=r"o\.csv: there are more than 100,000 orders"):
        read(planner, "VIN,Qty\n" + "V,x\n" * 110_000)


def test_orders_and_a_drift_replace_those_of_a_line_in_json(planner):
    text = '{"tasks": [{"id": "a", "duration": 1, "when": "Van"}], "orders": [{"id": "old"}]}'
    line = read(planner, LISTS, text, drift=7)
    assert (book(line), line.drift) == (BOOK, 7)
    assert "--orders replaces the file's orders" in planner.notes
    assert planner.fault(text, drift=-1).startswith("drift: the drift is -1")


def test_the_orders_stand_in_for_the_mix(planner):
    line = read(planner, LISTS, "Task,City,Van\na,3,6\nb,0,2\n")
    assert dict(line.tasks[0].model_durations) == {"City": 3, "Van": 6}
    with pytest.raises(InputError, match='no column is known for the times of model "Van"'):
        read(planner, LISTS, "Task,City\na,3\n")
    with pytest.raises(InputError, match=r'o\.csv, row 3, column "Model": order "V2" is for "Van"'):
        read(planner, LISTS, "Task,City\na,3\n", mix={"City": 1})
