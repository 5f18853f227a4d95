"""Line files in JSON, as people and their tools write them."""

import json
import lzma

import numpy as np
import pytest
from google.protobuf import json_format

from taktline import InputError, Line, read_line

PLAIN = '{"cycle_time": 10,\n"tasks": [{"id": "Tür", "duration": 4}]}\n'


@pytest.fixture
def read(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def read(content, name="line.json", **overrides):
        if isinstance(content, dict):
            content = json.dumps(content)
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return read_line(name, **overrides)

    return read


@pytest.fixture
def faults(read):
    def faults(*arguments, **overrides):
        with pytest.raises(InputError) as caught:
            read(*arguments, **overrides)
        return [str(fault).removeprefix("line.json, ") for fault in caught.value.faults]

    return faults


def places(faults):
    return [fault.split(": ")[0] for fault in faults]


@pytest.mark.parametrize("name", ["door.json", "plant-100.json"])
def test_a_line_is_what_protobuf_makes_of_it_in_either_case(read, door_file, name):
    path = door_file.with_name(name)
    expected = json_format.Parse(path.read_text(), Line())
    assert read_line(path) == expected
    assert read(json_format.MessageToJson(expected)) == expected


@pytest.mark.parametrize(
    "content",
    [
        *(
            PLAIN.encode(name)
            for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
        ),
        PLAIN.replace("\n", "\r\n").encode(),
        lzma.compress(PLAIN.encode("utf-8-sig")),
        lzma.compress(PLAIN[:20].encode()) + lzma.compress(PLAIN[20:].encode()),
    ],
    ids=["bom", "utf-16", "little", "big", "utf-32", "cp1252", "crlf", "xz", "xz-streams"],
)
def test_encoding_and_packing_change_nothing(read, content):
    assert read(content, "line.dat") == Line(cycle_time=10, tasks=[{"id": "Tür", "duration": 4}])


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (b" \n", "is empty"),
        (b"PK\x03\x04", "cannot be read as a workbook"),
        (lzma.compress(PLAIN.encode())[:-20], "cut short"),
        (b"\xfd7zXZ\x00" + b"?" * 40, "cannot be unpacked"),
        ("[]", "must be a line in { }, but is a list"),
        ('{"a":\n  [1,]}', "line 2, column"),
        ('{"a": 1,}', "remove the comma"),
        ('{"a": 1,5}', "decimals with a point"),
        ("{'a': 1}", "double quotes"),
        ("{// note\n}", "no comments"),
        ('{"tasks": [', "ends too soon"),
        ("{}\n{}", "holds one object"),
        pytest.param('{"a":' * 100_000, "nested too deeply", id="deep"),
    ],
)
def test_an_unreadable_file_has_one_fault_with_its_cause(faults, content, expected):
    [fault] = faults(content)
    assert expected in fault


def test_a_byte_that_the_named_encoding_lacks_is_shown(faults):
    [fault] = faults(PLAIN.encode("cp1252"), encoding="utf-8")
    assert "row 2: the byte 0xFC is not UTF-8" in fault


def test_a_missing_file_a_folder_and_a_foreign_format_are_named(faults, tmp_path):
    with pytest.raises(InputError, match=r"absent\.json: the file cannot be read: No such file"):
        read_line(tmp_path / "absent.json")
    with pytest.raises(InputError, match="Is a directory"):
        read_line(tmp_path)
    assert "a PDF document" in faults("%PDF-1.7", "tasks.txt")[0]


@pytest.mark.parametrize("pack", [bytes, lzma.compress])
def test_the_size_is_bounded_packed_or_not(faults, monkeypatch, pack):
    for module in ("content", "limits"):
        monkeypatch.setattr(f"taktline.formats.files.{module}.MOST_BYTES", 1 << 20)
    assert "more than 1 MiB" in faults(pack(PLAIN.encode() + b" " * (1 << 20)))[0]


def test_all_faults_come_at_once_and_none_twice(faults):
    found = faults(
        {
            "cycle_time": "a minute",
            "max_workers_per_station": 1.5,
            "tasks": [
                {"id": "a", "duration": "4,5", "predecesors": []},
                "b",
                {"id": "c", "duration": -1, "predecessors": [None, "x"], "tools": "lift"},
                {"id": "d", "duration": True, "labels": {"part": []}},
            ],
        }
    )
    assert places(found) == [
        "cycle_time",
        "max_workers_per_station",
        "tasks[0].duration",
        "tasks[0].predecesors",
        "tasks[1]",
        "tasks[2].predecessors[0]",
        "tasks[2].tools",
        "tasks[3].duration",
        'tasks[3].labels["part"]',
        "tasks[2].duration",
        "tasks[2].predecessors[1]",
    ]
    assert found[3].endswith('Did you mean "predecessors"?')


def test_a_key_given_twice_is_refused(faults):
    found = faults(
        '{"cycle_time": 1, "cycleTime": 2, "tasks": [{"id": 1, "id": 2, "duration": 1}]}'
    )
    assert places(found) == ["cycle_time", "tasks[0].id"]
    assert all("given twice" in fault for fault in found)


def test_whole_numbers_are_ids_and_quoted_numbers_are_numbers(read):
    serial = 12345678901234567890123
    tasks = [
        {"id": serial, "duration": "1.5", "zone": 0, "proportion": None},
        {"id": 2, "duration": 0, "predecessors": [serial]},
    ]
    first, second = read({"cycle_time": 2, "tasks": tasks}).tasks
    assert (first.id, first.zone, first.duration) == (str(serial), "0", 1.5)
    assert not first.HasField("proportion")
    assert second.predecessors == [first.id]
    assert second.HasField("duration")


@pytest.mark.parametrize(
    ("fields", "expected"),
    [
        ('"id": 1.10, "duration": 1', "Put it in quotes"),
        (r'"id": "\ud800", "duration": 1', "half of a Unicode character"),
        (r'"id": "a", "duration": 1, "labels": {"\ud800": ""}', "half of a Unicode character"),
        (r'"id": "a", "duration": 1, "\ud800": 1', "has no field"),
        ('"id": "a", "duration": NaN', "finite"),
        ('"id": "a", "duration": 1' + "0" * 350, "finite"),
        ('"id": "a", "duration": 1' + "0" * 5000, "finite"),
    ],
    ids=["decimal id", "surrogate", "in a key", "in a name", "nan", "past doubles", "past ints"],
)
def test_a_value_that_cannot_be_kept_exactly_is_refused(faults, fields, expected):
    [fault] = faults(f'{{"cycle_time": 1, "tasks": [{{{fields}}}]}}')
    assert expected in fault


def test_overrides_come_before_validation(read):
    tasks = [{"id": "a", "duration": 1, "eligible_stations": ["2"]}]
    overrides = {"cycle_time": 5, "stations": 2, "workers_per_station": 3, "ergonomic_limit": 0}
    assert read({"ergonomic_limit": -1, "tasks": tasks}, **overrides) == Line(
        cycle_time=5,
        stations=[{"id": "1"}, {"id": "2"}],
        max_workers_per_station=3,
        ergonomic_limit=0,
        tasks=tasks,
    )


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("cycle_time", 0),
        ("cycle_time", "60"),
        ("ergonomic_limit", float("nan")),
        ("workers_per_station", -1),
        ("workers_per_station", 2**40),
        ("stations", 0),
        ("stations", 10**12),
        ("stations", "S1"),
        ("stations", ["S1", "S1"]),
    ],
)
def test_a_bad_override_is_not_blamed_on_the_file(faults, name, value):
    assert places(faults(PLAIN, **{name: value})) == [name]


def test_listed_stations_cannot_be_overridden(door_file):
    with pytest.raises(InputError, match="stations: the line lists its own stations"):
        read_line(door_file, stations=3)


def test_numbers_from_numpy_replace_the_file_s(tmp_path):
    path = tmp_path / "line.json"
    path.write_text('{"tasks": [{"id": "a", "duration": 1}]}')
    given = {"stations": np.int64(2), "workers_per_station": np.int32(3)}
    line = read_line(path, cycle_time=np.float32(2.5), ergonomic_limit=np.int64(7), **given)
    assert (line.cycle_time, line.ergonomic_limit) == (2.5, 7)
    assert (len(line.stations), line.max_workers_per_station) == (2, 3)
