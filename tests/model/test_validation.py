import math
from itertools import pairwise

import pytest
from small_lines import places, small_line, task, way

from taktline.model.errors import InputError
from taktline.model.rules import transitions
from taktline.model.validation import unknown_fields, validate
from taktline.v1.line_pb2 import Line
from taktline.v1.solution_pb2 import Solution

FIELD_99 = b"\x98\x06\x01"
CITY = {"id": "City", "demand": 1}
THREE = {"a": 1, "b": 1, "c": 1}


def faults(line):
    with pytest.raises(InputError) as caught:
        validate(line)
    return caught.value.faults


MALFORMED = [
    (small_line({}), "tasks", "no tasks"),
    (small_line({"": 1}), "tasks[0].id", "no id"),
    (Line(cycle_time=1, tasks=[{"id": "a", "duration": 1}] * 2), "tasks[1].id", '"a"'),
    (small_line(THREE, stations=[{"id": "S"}, {"id": "S"}]), "stations[1].id", '"S"'),
    (small_line(THREE, models=[CITY, CITY]), "models[1].id", '"City"'),
    (small_line(THREE, cycle_time=None), "cycle_time", "missing"),
    (small_line(THREE, cycle_time=0), "cycle_time", "at least"),
    (small_line(THREE, cycle_time=4e-7), "cycle_time", "at least"),
    (small_line(THREE, cycle_time=math.inf), "cycle_time", "finite"),
    (small_line(THREE, ergonomic_limit=-1), "ergonomic_limit", "negative"),
    (small_line(THREE, max_workers_per_station=-1), "max_workers_per_station", "negative"),
    (small_line(THREE, stations=[{"id": "S", "max_workers": -1}]), "stations[0].max_workers", "S"),
    (small_line(THREE, station_limits={"rack": -1}), 'station_limits["rack"]', "negative"),
    (
        small_line(THREE, stations=[{"id": "S", "limits": {"rack": math.inf}}]),
        'stations[0].limits["rack"]',
        "finite",
    ),
    (small_line(THREE, station_limits={str(k): 1 for k in range(101)}), "station_limits", "100"),
    (small_line({"a": task(1, uses={"rack": math.nan})}), 'tasks[0].uses["rack"]', "finite"),
    (small_line({f"t{k}": task(1, uses={"x": 1e9}) for k in range(1001)}), "tasks", "uses sum"),
    (small_line({"a": {}}), "tasks[0].duration", "no duration"),
    (small_line({"a": -1}), "tasks[0].duration", "negative"),
    (small_line({"a": math.nan}), "tasks[0].duration", "finite"),
    (small_line({"a": 1e9 + 1}), "tasks[0].duration", "too large"),
    (small_line({f"t{k}": 1e9 for k in range(1001)}), "tasks", "sum to more"),
    (small_line({"a": task(1, proportion=1.01)}), "tasks[0].proportion", "0 to 1"),
    (small_line({"a": task(1, ergonomic_score=-2)}), "tasks[0].ergonomic_score", "negative"),
    (small_line(THREE, models=[{"id": "City"}]), "models[0].demand", "missing"),
    (small_line(THREE, models=[{"id": "City", "demand": 0}]), "models", "total demand"),
    (
        small_line({"a": task(1, model_durations={"City": 1})}, models=[CITY]),
        "tasks[0].duration",
        "both",
    ),
    (
        small_line({"a": {"proportion": 1, "model_durations": {"City": 1}}}, models=[CITY]),
        "tasks[0].proportion",
        "both",
    ),
    (
        small_line({"a": {"model_durations": {"City": -1}}}, models=[CITY]),
        'tasks[0].model_durations["City"]',
        "negative",
    ),
    (
        small_line({"a": {"model_durations": {"city": 1}}}, models=[CITY]),
        'tasks[0].model_durations["city"]',
        'Did you mean "City"?',
    ),
    (small_line({"a": task(1, after="x")}), "tasks[0].predecessors[0]", '"a" follows "x"'),
    (
        small_line({"a": task(1, eligible_stations=["T"])}, stations=[{"id": "S"}]),
        "tasks[0].eligible_stations[0]",
        '"T"',
    ),
    (small_line({"a": task(1, tools=["lift"])}), "tasks[0].tools", "no stations"),
    (
        small_line({"a": task(1, eligible_stations=["1"])}),
        "tasks[0].eligible_stations",
        "no stations",
    ),
    (small_line(THREE, same_worker=["ax"]), "rules.same_worker[0].tasks[1]", '"x"'),
    (small_line(THREE, same_station=["aba"]), "rules.same_station[0].tasks[2]", "twice"),
    (small_line({"a": task(0, after="a")}), "tasks[0].predecessors", '"a" -> "a"'),
    (
        small_line({"a": task(1, "c"), "b": task(1, "a"), "c": task(1, "b"), "d": task(1, "c")}),
        "tasks[0].predecessors",
        '"a" -> "b" -> "c" -> "a"',
    ),
    (small_line(THREE, adjacent=["abc", "ca"]), "rules.adjacent[1].tasks[1]", "loop"),
    (small_line(THREE, adjacent=["ab", "ac"]), "rules.adjacent[1].tasks[1]", "followers"),
    (small_line(THREE, adjacent=["ac", "bc"]), "rules.adjacent[1].tasks[1]", "leaders"),
    (small_line(THREE, walks=[way("xy", 1), way("xy", 2)]), "walks[1]", "twice"),
    (small_line(THREE, walks=[way("xy", None)]), "walks[0].time", "no time"),
    (small_line(THREE, walks=[way("xy", -1)]), "walks[0].time", "negative"),
    (small_line(THREE, walks=[way("xy", 1, math.nan)]), "walks[0].return_time", "finite"),
    (small_line(THREE, walks=[way("xy", 1e6 + 1)]), "walks[0].time", "too large"),
    (small_line(THREE, walks=[way(("", f"z{k}"), 1) for k in range(500)]), "walks", "500 zones"),
    (small_line(THREE, setups=[way("ab", 1), way("ab", 1)]), "setups[1]", "twice"),
    (small_line(THREE, setups=[way("ab", None)]), "setups[0].time", "no time"),
    (small_line(THREE, setups=[way("ab", math.inf)]), "setups[0].time", "finite"),
    (small_line(THREE, setups=[way("ab", 1, -1)]), "setups[0].return_time", "negative"),
    (small_line(THREE, setups=[way("xb", 1)]), "setups[0].origin", '"x"'),
    (small_line(THREE, setups=[way("ax", 1)]), "setups[0].destination", '"x"'),
    (small_line(THREE, max_copies=0), "max_copies", "from 1 to 100"),
    (small_line(THREE, max_copies=101), "max_copies", "are 101"),
    (small_line(THREE, stations=[{"id": "S", "max_copies": -1}]), "stations[0].max_copies", "-1"),
    (small_line(THREE, places=[{"zones": ["x"]}]), "places[0].id", "no id"),
    (small_line(THREE, places=[{"id": "P"}, {"id": "P"}]), "places[1].id", '"P"'),
    (small_line(THREE, places=places(*["x"] * 61)), "places", "at most 60"),
    (small_line(THREE, simultaneous=["ax"]), "rules.simultaneous[0].tasks[1]", '"x"'),
    (small_line(THREE, simultaneous=["aba"]), "rules.simultaneous[0].tasks[2]", "twice"),
]


@pytest.mark.parametrize(
    ("line", "place", "words"), MALFORMED, ids=[" ".join(row[1:]) for row in MALFORMED]
)
def test_a_fault_is_reported_once_at_its_place(line, place, words):
    (fault,) = faults(line)
    assert fault.place == place
    assert words in fault.message


WELL_FORMED = {
    "no time": small_line({"a": 0}),
    "longer than the cycle": small_line({"a": 1e9}),
    "large only before weighing": small_line(
        {f"t{k}": task(1e9, proportion=0.5) for k in range(1001)}
    ),
    "huge demand": small_line(THREE, models=[{"id": "City", "demand": 1e300}]),
    "unused zone": small_line(THREE, incompatible_zones=["xy"]),
    "predecessor twice": small_line({"a": 1, "b": task(1, after="aa")}),
    "tool and station twice": small_line(
        {"a": task(1, tools=["lift"] * 2, eligible_stations=["S"] * 2)}, stations=[{"id": "S"}]
    ),
    "overlapping chains": small_line(THREE, adjacent=["ab", "ab", "abc", "bc"]),
    "walks both ways, in unused zones": small_line(THREE, walks=[way("xy", 1), way("yx", 2)]),
    "only a return time": small_line(THREE, setups=[way("aa", None, 1)]),
    "the floor at its limits": small_line(
        THREE,
        walks=[way(("", f"z{k}"), 1e6) for k in range(499)],
        max_copies=100,
        places=places(*["x"] * 60),
    ),
    "contradiction": small_line(THREE, same_worker=["ab"], different_workers=["ab"]),
}


@pytest.mark.parametrize("name", WELL_FORMED)
def test_a_well_formed_line_passes_even_if_it_has_no_balance(name):
    validate(WELL_FORMED[name])


def test_too_many_setups_are_one_fault_that_says_what_to_do(monkeypatch):
    assert transitions.MOST_SETUPS > 300 * 300
    monkeypatch.setattr(transitions, "MOST_SETUPS", 2)
    validate(small_line(THREE, setups=[way("ab", 1), way("ba", 1)]))
    (fault,) = faults(small_line(THREE, setups=[way("xy", -1)] * 3))
    assert fault.place == "setups"
    assert "at most 2, not 3. Leave out" in fault.message


def test_all_faults_come_at_once():
    tasks = {"a": task(-1, after="bx"), "b": task(1, after="a"), "c": task(1, after="c")}
    line = small_line(tasks, cycle_time=0, adjacent=["ab", "ac"])
    assert [fault.place for fault in faults(line)] == [
        "cycle_time",
        "tasks[0].duration",
        "tasks[0].predecessors[1]",
        "tasks[0].predecessors",
        "tasks[2].predecessors",
        "rules.adjacent[1].tasks[1]",
    ]


@pytest.mark.parametrize("slip", ["OP1I-weld", "op11-weld ", "OP11-wled", "P11-weld", "OP11-weldd"])
def test_a_slip_gets_a_suggestion(slip):
    line = small_line({f"OP{k}-{'weld' if k == 11 else 'fit'}": 1 for k in range(3000)})
    line.tasks[0].predecessors.append(slip)
    assert faults(line)[0].message.endswith('Did you mean "OP11-weld"?')


def test_a_name_like_no_other_gets_no_suggestion():
    line = small_line({"door": 1, "roof": {"duration": 1, "predecessors": ["XYZ"]}})
    assert "Did you mean" not in faults(line)[0].message


def test_a_loop_may_be_longer_than_the_recursion_limit():
    line = small_line({f"t{k}": 1 for k in range(5000)})
    for before, after in pairwise([*line.tasks, line.tasks[0]]):
        after.predecessors.append(before.id)
    (fault,) = faults(line)
    assert fault.message.count("->") == 5000


def test_unknown_binary_fields_are_found_at_any_depth():
    line = small_line(THREE, same_worker=["ab"], labels={"plant": "north"})
    for part in (line, line.tasks[1], line.rules.same_worker[0]):
        part.MergeFromString(FIELD_99)
    assert [fault.place for fault in faults(line)] == ["", "tasks[1]", "rules.same_worker[0]"]


def test_unknown_fields_of_any_message_are_placed_below_the_given_path():
    solution = Solution(balance={"assignments": [{"task": "a"}]})
    assert not list(unknown_fields(solution))
    solution.balance.assignments[0].MergeFromString(FIELD_99)
    (fault,) = unknown_fields(solution, "solution")
    assert fault.place == "solution.balance.assignments[0]"
    assert "99" in fault.message
