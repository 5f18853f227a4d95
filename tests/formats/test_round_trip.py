"""What is written is read back the same, whatever the line holds."""

import json
import logging
import zipfile

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from taktline import (
    InputError,
    Line,
    Solution,
    read_line,
    read_solution,
    write_line,
    write_solution,
)
from taktline.formats.example import example_line
from taktline.formats.tables.cells.rule_fields import SETTING_NAMES
from taktline.formats.tables.floor.layouts import OWN_HEADER
from taktline.model.orders.conditions import written
from taktline.model.rules import GROUP_FIELDS, TASK_FIELDS, TASK_RULES

AWKWARD = [
    *("1", "2", "01", "1.0", "1.1", "1.10", "1,2", "1, 2", "1 2", "1;2", "0", "0,0", "1e3", "1:30"),
    *("-", "none", "all", "Total", "Average", "id", "duration", "zone", "task", "station", "s"),
    *("a", "b", "a b", "a, b", '"a"', '"a", "b"', 'a"', " a", "a\n", "a\nb", "a\r\nb", "a\tb"),
    *("=1+1", "'=1+1", "'a", "@a", "#N/A", "02-Jan", "TRUE", "_x0041_", "x005F_", "\x1b[31m"),
    *("e\u0301", "\xe9", "a\xa0b", "\ufffe", "\U0001f527 ", "\x85", "a\u2028b", "\\", "|"),
    *("line side", "A", "Zone a", "from", "to", "time", "origin", "left"),
    *("x", "no", "model", "options", "order", "and", "007", "7", "a+b", "a/b", "[a]", "Page 2"),
]
NAMES = st.sampled_from(AWKWARD) | st.text('a1 0,.;"\\-', min_size=1) | st.text(min_size=1)
TEXTS = st.just("") | NAMES
NUMBERS = st.sampled_from([0, 1, 0.1 + 0.2, 1.234, 1e-7]) | st.floats(0, 1e6)
LABELS = st.dictionaries(TEXTS, TEXTS, max_size=2)

fuzzed = settings(
    max_examples=40,
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)


def some(names, **options):
    return st.lists(st.sampled_from(names), max_size=3, **options) if names else st.just([])


@st.composite
def conditions(draw, names):
    def name():
        chosen = draw(st.sampled_from(names)).replace('"', "'")
        return draw(st.sampled_from([written(chosen), f'"{chosen}"']))

    form = draw(st.sampled_from(["{}", "{}", "not {}", " {} AND\n({} or {})"]))
    return form.format(name(), name(), name())


def add_order_book(draw, line):
    models = [model.id for model in line.models]
    timed = {model for task in line.tasks for model in task.model_durations}
    options = draw(st.lists(NAMES, min_size=1, max_size=4))
    ids = draw(st.lists(NAMES, min_size=1, max_size=4, unique=True))
    launched = draw(st.lists(TEXTS, max_size=2))
    for orders, names, most in ((line.orders, ids, 40), (line.launched, launched, 1)):
        for name in names:
            orders.add(
                id=name,
                model=draw(st.sampled_from(["", *models]) if models else TEXTS),
                options=draw(some(options)),
                quantity=draw(st.none() | st.integers(1, most)),
                labels=draw(LABELS),
            )
    when = conditions([*options, *models, "unordered"])
    for task in line.tasks:
        if not task.HasField("proportion") and draw(st.booleans()):
            task.when = draw(when)
    for out_of in draw(st.lists(st.integers(1, 9), max_size=2)):
        weight = draw(st.none() | st.integers(0, 9))
        line.spacing.add(when=draw(when), at_most=out_of // 2, out_of=out_of, weight=weight)
    for owner in (line, *line.stations):
        if draw(st.booleans()):
            owner.drift = draw(NUMBERS)
    for model in line.models if draw(st.booleans()) else ():
        model.ClearField("demand")
    if timed <= {order.model for order in line.orders} and draw(st.booleans()):
        del line.models[:]
    if draw(st.integers(0, 5)) == 5:
        for field in ("tasks", "setups", "rules", "walks", "places"):
            line.ClearField(field)


@st.composite
def lines_with_orders(draw):
    line = draw(lines())
    add_order_book(draw, line)
    return line


@st.composite
def lines(draw):
    ids = draw(st.lists(NAMES, min_size=1, max_size=6, unique=True))
    stations, models = (draw(st.lists(NAMES, max_size=3, unique=True)) for _ in range(2))
    tools, zones = (draw(st.lists(NAMES, max_size=4)) for _ in range(2))
    line = Line(
        name=draw(TEXTS),
        time_unit=draw(TEXTS),
        labels=draw(LABELS),
        cycle_time=draw(st.none() | st.floats(0.001, 1e6)),
        ergonomic_limit=draw(st.none() | NUMBERS),
        max_workers_per_station=draw(st.none() | st.integers(0, 3)),
        max_copies=draw(st.none() | st.integers(1, 3)),
        models=[{"id": name, "demand": draw(st.floats(0.1, 1e30))} for name in models],
    )
    for name in stations:
        places = draw(st.none() | st.integers(0, 2))
        copies = draw(st.none() | st.integers(1, 3))
        line.stations.add(id=name, max_workers=places, max_copies=copies, tools=draw(some(tools)))
    for row, name in enumerate(ids):
        by_model = {model: draw(NUMBERS) for model in draw(some(models))}
        line.tasks.add(
            id=name,
            description=draw(TEXTS),
            labels=draw(LABELS),
            model_durations=by_model,
            duration=None if by_model else draw(NUMBERS),
            proportion=None if by_model else draw(st.none() | st.floats(0, 1)),
            ergonomic_score=draw(NUMBERS),
            zone=draw(st.sampled_from(["", *zones])),
            predecessors=draw(some(ids[:row])),
            tools=draw(some(tools if stations else [])),
            eligible_stations=draw(some(stations)),
        )
    for name in draw(st.lists(NAMES, max_size=3, unique=True)):
        line.places.add(id=name, zones=draw(some([*zones, ""])))
    for transitions, ends in ((line.walks, [*zones, ""]), (line.setups, ids)):
        pairs = [(origin, destination) for origin in ends for destination in ends]
        for origin, destination in draw(some(pairs, unique=True)):
            time = draw(st.none() | NUMBERS)
            back = draw(NUMBERS if time is None else st.none() | NUMBERS)
            transitions.add(origin=origin, destination=destination, time=time, return_time=back)
    if draw(st.booleans()):
        line.rules.SetInParent()
        for kind in draw(some(TASK_RULES, unique=True)):
            getattr(line.rules, kind).add(tasks=draw(some(ids, unique=True)))
        for kind in draw(some(["incompatible_zones", "shared_zones"])):
            getattr(line.rules, kind).add(zones=draw(some([*zones, ""])))
    return line


def there_and_back(line, path, **keywords):
    write_line(line, path)
    return read_line(path, needs_cycle=False, **keywords)


@fuzzed
@given(line=lines() | lines_with_orders())
def test_a_workbook_and_json_hold_any_line(tmp_path, line):
    assert there_and_back(line, tmp_path / "line.xlsx") == line
    assert there_and_back(line, tmp_path / "line.json") == line


@fuzzed
@given(line=lines(), suffix=st.sampled_from([".csv", ".tsv"]))
def test_a_table_holds_any_tasks(tmp_path, line, suffix):
    for task in line.tasks:
        for field in ("labels", "tools", "eligible_stations"):
            task.ClearField(field)
    mix = {model.id: model.demand for model in line.models}
    assert there_and_back(line, tmp_path / f"tasks{suffix}", mix=mix).tasks == line.tasks


@fuzzed
@given(line=lines(), suffix=st.sampled_from([".csv", ".tsv", ".xlsx"]), time=NUMBERS)
def test_a_table_holds_any_balance(tmp_path, line, suffix, time):
    station = line.stations[0].id if line.stations else "1"
    solution = Solution(cycle_time=1.234)
    for task in line.tasks:
        solution.balance.assignments.add(task=task.id, station=station, worker=1, start=time, end=7)
    path = tmp_path / f"balance{suffix}"
    write_solution(solution, path, line)
    assert read_solution(path, line) == solution


@settings(fuzzed, max_examples=20)
@given(line=lines_with_orders(), suffix=st.sampled_from([".csv", ".tsv", ".xlsx"]))
def test_a_table_holds_any_sequence(tmp_path, line, suffix):
    solution = Solution(sequence={"orders": [order.id for order in line.orders][::-1] * 2})
    write_solution(solution, tmp_path / f"launches{suffix}", line)
    assert read_solution(tmp_path / f"launches{suffix}", line) == solution


@pytest.mark.parametrize("comma", [",", ";", "|"])
def test_a_separator_that_is_an_id_still_parts_quoted_ids(tmp_path, comma):
    line = Line(tasks=[{"id": name, "duration": 1} for name in (comma, "a b", "c")])
    line.tasks[2].predecessors.extend([comma, "a b"])
    assert there_and_back(line, tmp_path / "line.csv").tasks == line.tasks


def test_quoted_ids_are_not_mistaken_for_the_figures_beside_them(tmp_path):
    line = Line(tasks=[{"id": name, "duration": 0} for name in ("0  ", "none")])
    solution = Solution(cycle_time=1)
    solution.balance.assignments.add(task="0  ", station="1", worker=1, start=0, end=0)
    write_solution(solution, tmp_path / "balance.tsv", line)
    assert read_solution(tmp_path / "balance.tsv", line) == solution


def test_a_last_task_that_looks_like_a_total_stays(tmp_path):
    line = Line(tasks=[{"id": name, "duration": 1} for name in "123"])
    line.tasks[1].predecessors.append("1")
    line.tasks.add(id="Pack", duration=3)
    assert there_and_back(line, tmp_path / "line.csv") == line


@pytest.mark.parametrize("ids", [("from", "to"), ("label", "value"), ("pred", "next")])
def test_labels_and_rules_that_read_like_arcs_are_none(tmp_path, ids):
    first, second = ids
    line = Line(tasks=[{"id": name, "duration": 1} for name in ids])
    line.tasks[0].labels[second] = first
    line.tasks[1].labels["1"] = "x"
    line.rules.adjacent.add(tasks=[second])
    assert there_and_back(line, tmp_path / "line.xlsx") == line


def test_a_list_too_long_for_a_cell_goes_on_in_the_next(tmp_path):
    ids = [f"{row:0500}x" for row in range(150)]
    line = Line(tasks=[{"id": name, "duration": 1} for name in ids])
    line.tasks.add(id="last", duration=1, predecessors=ids)
    line.rules.different_workers.add(tasks=ids)
    assert there_and_back(line, tmp_path / "line.xlsx") == line


def test_text_too_long_for_a_cell_is_refused_and_not_cut(tmp_path):
    line = Line(tasks=[{"id": "a", "duration": 1, "description": "x" * 40_000}])
    with pytest.raises(InputError, match=r'"Tasks", row 2: a cell holds at most 32,767'):
        write_line(line, tmp_path / "line.xlsx")
    assert not list(tmp_path.iterdir())


def test_no_text_of_a_workbook_is_a_formula(tmp_path):
    write_line(Line(name="=A1", tasks=[{"id": "=1+1", "duration": 1}]), tmp_path / "line.xlsx")
    with zipfile.ZipFile(tmp_path / "line.xlsx") as archive:
        content = b"".join(map(archive.read, archive.namelist()))
    assert b">=1+1</t>" in content
    assert b"<f>" not in content


def test_json_is_written_as_by_hand(tmp_path, door, door_file):
    write_line(door, tmp_path / "door.json")
    written = (tmp_path / "door.json").read_text()
    assert json.loads(written) == json.loads(door_file.read_text())
    assert '"cycle_time": 60,' in written
    assert there_and_back(door, tmp_path / "door.json.xz") == door


@pytest.mark.parametrize(
    ("name", "lost", "kept"),
    [
        ("line.csv", ["cycle_time", "stations", "models", "rules.adjacent"], "[].zone"),
        ("line.alb", ["numbered from 1", "weighted", "stations", "tasks[].zone"], "cycle_time"),
        ("line.IN2", ["cycle_time", "rules.incompatible_zones"], "predecessors"),
    ],
)
def test_a_format_says_what_it_cannot_hold(tmp_path, caplog, name, lost, kept):
    with caplog.at_level(logging.WARNING):
        write_line(example_line(), tmp_path / name)
    said = "\n".join(caplog.messages)
    assert [each for each in lost if each not in said] == []
    assert kept not in said


@pytest.mark.parametrize("name", ["door.alb", "door.in2"])
def test_the_benchmark_formats_hold_the_weighted_graph(tmp_path, door, name):
    tasks = there_and_back(door, tmp_path / name).tasks
    assert [(task.id, task.duration, task.predecessors) for task in tasks] == [
        ("1", 10, []),
        ("2", 35, []),
        ("3", 20, []),
        ("4", 40, ["2"]),
    ]


def test_a_workbook_has_a_place_for_every_field_of_the_schema():
    """A field that no rule declares would be lost without a warning."""
    parts = Line.DESCRIPTOR.fields_by_name
    sheets = ("tasks", "stations", "models", "rules", "labels", "walks", "setups", "places")
    sheets += ("orders", "launched", "spacing", "people")
    assert set(parts) == {*SETTING_NAMES, "station_limits", *sheets}
    columns = {name: list(parts[name].message_type.fields_by_name) for name in sheets}
    assert set(columns["stations"]) == {
        *("id", "max_workers", "max_copies", "drift", "buffer", "tools", "limits")
    }
    assert columns["orders"] == ["id", "model", "options", "quantity", "labels"]
    assert columns["spacing"] == ["when", "at_most", "out_of", "weight"]
    assert columns["walks"] == columns["setups"] == OWN_HEADER
    assert columns["places"] == ["id", "zones"]
    assert set(parts["rules"].message_type.fields_by_name) == {each.name for each in GROUP_FIELDS}
    assert set(parts["tasks"].message_type.fields_by_name) == {
        *("id", "description", "duration", "model_durations", "predecessors", "proportion"),
        "uses",
        *("labels", "when", *(each.name for each in TASK_FIELDS)),
    }
