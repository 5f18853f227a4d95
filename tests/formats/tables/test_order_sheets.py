"""Conditions in a table of tasks, and the order book in a workbook."""

import pytest
from table_files import workbook

from taktline import InputError, read_line, write_line
from taktline.formats.example import example_with_orders

ORDERS = [["VIN", "Model", "Options"], ["V1", "City", "tow bar, radio"], ["V2", "Van", "sunroof"]]
PLAIN = [["Task", "Time"], ["a", 1]]


def with_condition(header, cell):
    return workbook(Tasks=[["Task", "Time", header], ["a", 1, cell], ["b", 2]], Orders=ORDERS)


@pytest.mark.parametrize(
    ("header", "cell", "when"),
    [
        ("When", "sunroof OR Van", "sunroof OR Van"),
        ("Option", "tow bar", '"tow bar"'),
        ("Bedingung", '"tow bar"', '"tow bar"'),
        ("Condition", "all", ""),
        ("Variant", "Van", "Van"),
        ("Variant", "left-hand", ""),
        ("Option", "yes", ""),
    ],
)
def test_a_column_gives_the_conditions(planner, header, cell, when):
    assert [task.when for task in planner.read(with_condition(header, cell)).tasks] == [when, ""]


def test_a_bad_condition_is_pointed_at(planner):
    fault = planner.fault(with_condition("When", "sunroof & Van"))
    assert 'sheet "Tasks", row 2, column "When": ' in fault
    assert '`sunroof >>> & Van`. Write "and" for "&".' in fault
    planner.read(with_condition("When", "sunroof+radio"))
    assert '"sunroof+radio" counts as one name' in planner.notes


def test_json_has_its_notes_and_faults_at_their_paths(planner):
    text = '{"orders": [{"id": "V", "options": ["sunroof"]}], '
    text += '"spacing": [{"when": "sunrof", "at_most": 1, "out_of": 2}]}'
    planner.read(text, "t.json")
    assert planner.notes.startswith("t.json, spacing[0].when: ")
    assert planner.notes.endswith('Did you mean "sunroof"?')
    assert "t.json, spacing[0].when: " in planner.fault(text.replace("sunrof", "(a"), "t.json")


def test_without_orders_a_condition_changes_nothing(planner):
    line = planner.read("Task,Time,When,Share\na,1,after lunch,0.5\n")
    assert line == planner.read("Task,Time,Share\na,1,0.5\n")
    planner.read("Task,Time,Option\na,1,sunroof\n")
    assert '"Option" is left out, since the line has no orders' in planner.notes


def test_a_sheet_of_sales_is_no_order_book_unless_it_is_named(planner):
    data = workbook(Tasks=PLAIN, Orders=[["Order No", "Customer", "Qty"], [4711, "Shop", 9]])
    assert not planner.read(data).orders
    assert 'give --sheet "orders=Orders"' in planner.notes
    assert planner.read(data, sheets={"orders": "Orders"}).orders[0].quantity == 9


def test_the_only_tasks_may_be_on_a_sheet_named_orders(planner):
    line = planner.read(workbook(Orders=[["Task", "Time", "Option"], ["a", 1, "x"]]))
    assert (len(line.tasks), len(line.orders)) == (1, 0)


def test_a_planner_may_write_orders_and_rules_alone(planner):
    line = planner.read(
        workbook(
            Aufträge=ORDERS,
            Spacing=[["Option", "Ratio", "Weight"], ["tow bar", "1 in 3", 2], ["Van", "2/5"]],
            Launched=[["Model", "sunroof"], ["Van", "x"], ["Van"]],
            Settings=[["Drift", 12]],
        )
    )
    rules = [(rule.when, rule.at_most, rule.out_of, rule.weight) for rule in line.spacing]
    assert rules == [('"tow bar"', 1, 3, 2), ("Van", 2, 5, 0)]
    assert [order.options for order in line.launched] == [["sunroof"], []]
    assert (len(line.orders), len(line.tasks), line.drift) == (2, 0, 12)
    with pytest.raises(InputError, match="the line has only orders"):
        write_line(line, "t.csv")


@pytest.mark.parametrize(
    ("sheets", "expected"),
    [
        ({"Spacing": [["when", "max", "of"], ["Van", 1, 0]]}, '"Spacing", row 2: the run of'),
        ({"Spacing": [["when", "ratio"], ["Van", 0.5]]}, "which is no ratio such as 1 in 3"),
        ({"Launched": [["options", "qty"], ["a", 2]]}, '"Launched", row 2, column "qty": each'),
        ({"Settings": [["time_unit", "s"], ["drift (min)", 1]]}, "row 2: the drift is in min"),
    ],
)
def test_a_fault_names_its_sheet(planner, sheets, expected):
    assert expected in planner.fault(workbook(Tasks=PLAIN, Orders=ORDERS, **sheets))


def test_the_example_files_are_the_example_of_init(door_file):
    folder, example = door_file.parent, example_with_orders()
    assert read_line(folder / "trim.json") == example
    line = read_line(folder / "trim-tasks.csv", orders=folder / "trim-orders.csv", cycle_time=60)
    for order in line.orders:
        order.ClearField("labels")
    assert (line.tasks, line.orders) == (example.tasks, example.orders)
