"""The `.alb` format."""

import pytest

from taktline import InputError, Line, read_line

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
        ("<end>", "<number of stations>\n2\n<end>", "use --stations"),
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
