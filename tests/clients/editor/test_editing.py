"""Moves, objections and the grid of tasks, without a browser."""

from collections import Counter
from threading import Event

import pytest
from random_edits import edit_and_compare
from small_lines import small_line, task

import taktline
from taktline.clients.editor import searches
from taktline.clients.editor.editing.objections import objections_of
from taktline.clients.editor.editing.targets import targets
from taktline.clients.editor.views.look import Look
from taktline.clients.editor.views.page import Page

THREE = [{"id": "S1"}, {"id": "S2"}, {"id": "S3"}]


def chain(**settings):
    """Four tasks of 4 in a row, in a cycle of 10."""
    tasks = {"a": 4, "b": task(4, after="a"), "c": task(4, after="b"), "d": task(4, after="c")}
    return small_line(tasks, **settings)


def test_the_verdict_is_that_of_check_on_the_saved_file(tmp_path):
    verdicts = sum((edit_and_compare(seed, tmp_path) for seed in range(6)), Counter())
    assert min(verdicts[True], verdicts[False]) >= 5


def test_an_overfull_worker_is_one_fault_in_plain_words(desk):
    desk.open(chain(), {"1": ["ab"], "2": ["cd"]})
    desk("move", tasks="cd", station="1", worker="1")
    side = Page(desk.editor).drawn(Look(), set())["parts"]["side"]
    assert len(desk.board.violations) == 2
    assert "1 fault" in side and "load 16, cycle 10." in side


def test_a_turn_that_the_planner_chose_stays_although_it_breaks_precedence(desk):
    desk.open(chain(), {"1": ["ab"], "2": ["cd"]})
    desk("move", tasks="b", station="1", worker="1", before=0)
    assert desk.rounds["1"] == ["ba"]
    assert [each.rule for each in desk.board.violations] == [taktline.Rule.RULE_PRECEDENCE]


def test_a_chain_moves_as_one(desk):
    desk.open(small_line({"a": 2, "b": 2, "c": 2}, adjacent=["ab"]), {"1": ["abc"]})
    desk("move", tasks="b", station="2")
    assert desk.rounds == {"1": ["c"], "2": ["ab"]}


def test_a_held_task_shows_where_it_fits_and_where_it_may_not_go(desk):
    tasks = {"a": 4, "b": task(4, after="a"), "c": 9, "d": 2, "e": task(1, after="b")}
    rounds = {"1": ["c"], "2": ["a"], "3": ["b"], "4": ["d", "e"]}
    board = desk.open(
        small_line(tasks, max_workers_per_station=2, different_workers=["bd"]), rounds
    ).board
    answers = {each.spot[:2]: each.answer for each in targets(board, ["b"], list("12345"))}
    assert {seat for seat, answer in answers.items() if answer == "fits"} == {
        *(("2", 1), ("2", 2), ("3", 1), ("3", 2), ("4", 2))
    }
    assert answers["1", 1] == answers["4", 1] == answers["5", 1] == "no"
    assert [each.answer for each in targets(board, ["d"], ["1"])] == ["may", "fits"]
    assert next(targets(board, ["d"], ["1"])).reason == "no room: load 11 of 10"


@pytest.mark.parametrize("name", ["saved.xlsx", "saved.json"])
@pytest.mark.parametrize("stations", [[], THREE])
def test_objections_are_saved_and_can_be_taken_back_in_any_order(desk, name, stations):
    line = chain(stations=stations, max_workers_per_station=2)
    first, second, third = [each["id"] for each in stations] or "123"
    if stations:
        line.tasks[0].eligible_stations.extend(["S1", "S2"])
        line.stations[2].max_workers = 3
    desk.open(line, {first: ["ab"], second: ["cd"]})
    desk("object_to", kind="pin", tasks="a")
    desk("object_to", kind="freeze", station=first)
    desk("object_to", kind="close", station=third)
    desk("insert_station", after=second)
    desk("object_to", kind="different_workers", tasks="cd")
    assert not desk("save", path=name)

    saved = taktline.read_line(desk.folder / name)
    solution = taktline.solve(saved, engine="cp")
    at = {each.task: each.station for each in solution.balance.assignments}
    assert solution.workers == 3
    assert [task for task in "abcd" if at[task] == first] == ["a", "b"]
    assert third not in at.values()

    again = desk.restarted()
    again("open_file", path=name)
    assert [each.kind for each in objections_of(again.line)] == [
        *("pin", "freeze", "close", "insert", "different_workers")
    ]
    for number in (0, 2, 1, 1, 0):
        assert not again("take_back", number=number)
    again.line.ClearField("rules")
    line.ClearField("rules")
    assert again.line == line


def test_a_pin_never_widens_where_a_task_may_be(desk):
    line = chain(stations=THREE)
    line.tasks[3].eligible_stations.append("S2")
    desk.open(line, {"S1": ["ab"], "S2": ["c"], "S3": ["d"]})
    assert 'may only be at station "S2"' in desk("object_to", kind="pin", tasks="d")[0]
    assert desk.line == line


def test_an_objection_that_was_removed_from_the_file_by_hand_does_not_come_back(desk):
    desk.open(chain(stations=THREE), {"S1": ["ab"], "S2": ["cd"]})
    desk("object_to", kind="pin", tasks="a")
    edited = taktline.Line.FromString(desk.line.SerializeToString())
    del edited.tasks[0].eligible_stations[:]
    edited.labels["objection 7"] = "the union's"
    desk("save", path="other.json")
    desk.open(edited)("set_line", cycle_time="11")
    assert not desk.line.tasks[0].eligible_stations
    assert dict(desk.line.labels) == {"objection 7": "the union's"}


def test_a_repair_keeps_the_planners_move_and_takes_the_fewest_others(desk):
    """Only "c" can make room for "d" in one move: "a" and "b" fit nowhere else."""
    line = small_line({"a": 4, "b": 4, "c": 2, "d": 2, "e": 8}, stations=THREE[:2])
    desk.open(line, {"S1": ["abc"], "S2": ["de"]})("move", tasks="d", station="S1", worker="1")
    proposal = searches.repaired(desk.editor.step, Event())
    assert [(move.task, move.to_station) for move in proposal.moves] == [("c", "S2")]
    assert proposal.step.board.is_valid


def test_a_repair_opens_a_station_between_two_others(desk):
    tasks = {"a": 6, "b": task(4, after="a"), "c": task(6, after="b"), "d": task(4, after="c")}
    desk.open(small_line(tasks, stations=THREE[:2]), {"S1": ["ab"], "S2": ["cd"]})
    desk("object_to", kind="pin", tasks="ad")
    desk("type_cell", tasks="b", field="duration", text="5")
    proposal = searches.repaired(desk.editor.step, Event())
    assert [(move.task, move.to_station) for move in proposal.moves] == [("b", "S1a")]
    assert list(proposal.step.board.line.listed_places) == ["S1", "S1a", "S2"]


def test_pasted_rows_go_by_their_header_and_their_ids(desk):
    desk.open(chain(time_unit="s"), {"1": ["ab"], "2": ["cd"]})
    text = "Time\tTask\tPredecessors\tKey point\r\n1,5\te\td\tGloves\r\n5 s\tb\ta\t\r\n"
    assert not desk("paste", tasks="abcd", field="description", text=text)
    assert [each.duration for each in desk.line.tasks] == [4, 5, 4, 4, 1.5]
    assert desk.line.tasks[4].labels == {"Key point": "Gloves"}
    assert desk.board.unassigned == ["e"]
    assert desk.board.assigned["b"].end == 9


def test_cells_without_a_header_fill_down_from_where_they_are_pasted(desk):
    desk.open(chain())("paste", tasks="bcd", field="duration", text="1\n2\n")
    assert [each.duration for each in desk.line.tasks] == [4, 1, 2, 4]


@pytest.mark.parametrize(
    ("field", "text", "fault"),
    [
        ("duration", "2 min", 'task "a": column "Time"'),
        ("duration", "-1", "cannot be negative"),
        ("predecessors", "d", "loop"),
        ("predecessors", "x", '"x"'),
        ("id", "b", '"b"'),
    ],
)
def test_a_faulty_cell_is_refused_and_changes_nothing(desk, field, text, fault):
    desk.open(line := chain(time_unit="s"))
    assert fault in desk("type_cell", tasks="a", field=field, text=text)[0]
    assert desk.line == line


def test_a_removed_task_hands_its_order_on(desk):
    desk.open(chain(same_station=["bc"]), {"1": ["a"], "2": ["bc"], "3": ["d"]})
    desk("type_cell", tasks="b", field="id", text="")
    assert [each.predecessors for each in desk.line.tasks] == [[], ["a"], ["c"]]
    assert desk.board.is_valid


def test_a_blank_cell_of_a_pasted_column_keeps_its_place(desk):
    desk.open(chain())("paste", tasks="b", field="predecessors", text="a\r\n\r\nb\r\n")
    assert [each.predecessors for each in desk.line.tasks] == [[], ["a"], [], ["b"]]


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ("Task\tTime (min)\na\t2\n", "is in min"),
        ("Task\tSuccessors\na\tc\n", "cannot be pasted"),
        ("e\t12\t4\nf\t7\t5\n", "would be the description"),
    ],
)
def test_rows_that_might_be_misread_are_not_pasted(desk, text, fault):
    desk.open(line := chain(time_unit="s"))
    assert fault in desk("paste", tasks="", field="id", text=text)[0]
    assert desk.line == line


def test_a_time_for_one_model_leaves_the_others_theirs(desk):
    desk.open(chain(models=[{"id": name, "demand": 1} for name in ("City", "Trail")]))
    desk("type_cell", tasks="a", field="duration:Trail", text="6")
    assert desk.line.tasks[0].model_durations == {"City": 4, "Trail": 6}


def test_a_worker_that_a_station_cannot_have_is_refused(desk):
    desk.open(chain(), {"1": ["ab"], "2": ["cd"]})
    assert "no worker 9" in desk("move", tasks="a", station=" 2", worker="9")[0]
