"""The `.alb` format."""

import pytest

from taktline import InputError, Line, read_line, write_line
from taktline.clients.cli.flags.line import LineFile
from taktline.clients.cli.flags.search import SearchFlags

SAMPLE = """\
<number of tasks>
3

<cycle time>
10

<order strength>
0,667

<task times>
1 4
2 5
3 6.5

<precedence relations>
1,3
2,3

<end>"""
MEANING = Line(
    cycle_time=10,
    tasks=[
        {"id": "1", "duration": 4},
        {"id": "2", "duration": 5},
        {"id": "3", "duration": 6.5, "predecessors": ["1", "2"]},
    ],
)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "line.alb"


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("", ""),
        ("\n", "\r\n"),
        ("\n", "\r"),
        ("\n\n", " \n"),
        ("1 4", "1:4"),
        ("task t", "Task  T"),
    ],
)
def test_the_published_forms_are_read(path, old, new):
    path.write_bytes(SAMPLE.replace(old, new).encode())
    assert read_line(path) == MEANING


def test_a_file_without_a_cycle_takes_the_given_one(path):
    path.write_text(SAMPLE.replace("<cycle time>\n10", ""))
    assert read_line(path, cycle_time=10) == MEANING
    with pytest.raises(InputError, match="cycle time is missing"):
        read_line(path)


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        (
            "<end>",
            "<linked tasks>\n1,2\n<end>",
            "row 19: Taktline cannot honour the section <linked",
        ),
        ("<end>", "<number of stations>\n0\n<end>", "row 20: expected a number of stations"),
        ("<end>", "<setup times forward>\n1,2 3\n<end>", "row 20: expected two tasks and a time"),
        ("<end>", "<setup times forward>\n1,2:-3\n<end>", "row 20: expected two tasks and a time"),
        ("<end>", "<setup times backward>\n1,9:3\n9,1:3\n<end>", 'row 20: the setup names "9"'),
        ("<end>", "<setup times forward>\n1,2:3\n1,2:4\n<end>", "row 21: the setup from"),
        ("<end>", f"<setup times forward>\n1,2:{10**20}\n<end>", "row 19: the time of the setup"),
        ("<end>", "<task directions>\n1 X\n<end>", "row 20: expected a task and L, R or E"),
        ("<end>", "<task directions>\n9 L\n<end>", 'row 20: the direction is for "9"'),
        ("<end>", "<task directions>\n1 L\n1 R\n<end>", 'row 21: task "1" has a direction'),
        ("<end>", "<end>\n1,2", "row 20: more follows <end>"),
        ("<end>", "<end>\n<seed>\n1\n<setup times forward>", "row 22: more follows <end>"),
        ("<end>", "<cycle time>\n9\n<end>", "row 19: the section <cycle time> comes twice"),
        ("<end>", "<end>\n<task times>", "row 20: more follows <end>"),
        ("2,3\n\n<end>", "", "row 16: the file stops here"),
        ("<number", "a title\n<number", "row 1: expected a section"),
        ("<precedence relations>\n1,3\n2,3", "", "<precedence relations> is missing"),
        ("tasks>\n3", "tasks>\n4", "row 2: the file announces 4 tasks, but <task times> lists 3"),
        ("tasks>\n3", "tasks>\nthree", "row 2: expected the number of tasks"),
        ("10", "1,000", 'row 5: expected a cycle time such as 1000 or 12.5, but found "1,000"'),
        ("10", "10\n12", "row 4: <cycle time> needs one number"),
        ("10", "0", "row 5: the cycle time is 0"),
        ("2 5", "2 5 7", "row 12: expected a task and its time"),
        ("2 5", "2 -5", 'row 12: the duration of task "2" is -5'),
        ("2,3", "2,3,1", "row 17: expected a task and its successor"),
        ("2,3", "2,9", 'row 17: task "2" precedes "9", which is not a task'),
        ("2,3", "9,3", 'row 17: task "3" follows "9", which is not a task'),
        ("2,3", "3,1", ", row 1"),
    ],
)
def test_a_slip_is_one_fault_that_names_its_row(path, old, new, expected):
    path.write_text(SAMPLE.replace(old, new))
    with pytest.raises(InputError) as caught:
        read_line(path)
    [fault] = caught.value.faults
    assert expected in str(fault)


def test_a_file_cut_anywhere_is_refused(path):
    for length in range(len(SAMPLE)):
        path.write_text(SAMPLE[:length])
        with pytest.raises(InputError):
            read_line(path)


FLOOR = """\
<task directions>
1 L
2 E
3 R
<setup times forward>
1,2:3
2,3:0.5
<setup times backward>
1,2:4
3,3:1
<end>
<rand seed>
7
"""


def test_setups_and_sides_are_read_and_written(path, caplog):
    path.write_text(SAMPLE.replace("<end>", FLOOR))
    line = read_line(path)
    assert [(s.origin, s.destination, s.time, s.return_time) for s in line.setups] == [
        ("1", "2", 3, 4),
        ("2", "3", 0.5, 0),
        ("3", "3", 0, 1),
    ]
    assert all(setup.HasField("return_time") for setup in line.setups)
    assert [task.zone for task in line.tasks] == ["L", "", "R"]
    assert [(place.id, place.zones) for place in line.places] == [("left", ["L"]), ("right", ["R"])]
    write_line(line, copy := path.with_name("copy.alb"))
    assert read_line(copy) == line
    assert not caplog.messages


def test_writing_says_what_became_of_the_floor(path, caplog):
    line = Line(
        cycle_time=9,
        stations=[{"id": "S", "max_copies": 2}],
        tasks=[{"id": z, "duration": 5, "zone": z} for z in "abc"],
        places=[{"id": "near", "zones": ["a", "b"]}, {"id": "far", "zones": ["b", "c"]}],
        walks=[{"origin": "a", "destination": "b", "time": 1}],
        setups=[{"origin": "c", "destination": "a", "time": 2}],
    )
    write_line(line, path)
    assert "cannot hold walks, stations[].max_copies." in caplog.text
    assert "only the side stays" in caplog.text
    back = read_line(path)
    assert [task.zone for task in back.tasks] == ["L", "", "R"]
    assert [(s.origin, s.destination, s.time, s.return_time) for s in back.setups] == [
        ("3", "1", 2, 2)
    ]


@pytest.mark.parametrize(
    ("search", "flags", "workers", "stations"),
    [
        ({}, {}, 2, 2),
        ({"workers": "1"}, {}, 1, 2),
        ({}, {"cycle_time": "9"}, None, 2),
        ({}, {"stations": "3"}, 3, 3),
    ],
)
def test_stations_and_no_cycle_ask_for_the_shortest(path, search, flags, workers, stations):
    path.write_text(SAMPLE.replace("<cycle time>\n10", "<number of stations>\n2"))
    line, keywords = SearchFlags(**search).request(LineFile(path=path, **flags))
    assert (keywords["workers"], len(line.message.stations)) == (workers, stations)


def test_python_is_told_how_to_ask_for_the_shortest_cycle(path):
    path.write_text(SAMPLE.replace("<cycle time>\n10", "<number of stations>\n2"))
    with pytest.raises(InputError, match=r"row 5: .*needs_cycle=False.*workers=2"):
        read_line(path)
    line = read_line(path, needs_cycle=False)
    write_line(line, path)
    assert read_line(path, needs_cycle=False) == line
