"""Nothing of the planner's is lost, and nobody else gets at it."""

import http.client
import json
import signal
import stat
from random import Random
from urllib.parse import urlsplit

import pytest
from project import EXAMPLES
from small_lines import small_line

import taktline
from taktline.clients.editor import commands

LINE = small_line({"a": 4, "b": 4, "c": 4})
ROUNDS = {"1": ["ab"], "2": ["c"]}


def test_unsaved_work_is_back_with_its_history_and_scenarios(desk):
    desk.open(LINE, ROUNDS)("scenario", name="Today")
    desk("move", tasks="b", station="2", worker="1")
    again = desk.restarted()
    again("open_file", path="line.json")
    assert sorted(again.rounds["2"][0]) == ["b", "c"]
    assert list(again.editor.draft.scenarios().values()) == ["Today"]
    again("undo")
    assert again.rounds["2"] == ["c"]


def test_a_file_that_has_changed_is_read_anew_and_the_draft_is_one_undo_away(desk):
    desk.open(LINE, ROUNDS)("move", tasks="b", station="3")
    again = desk.restarted().open(small_line({"a": 4, "b": 4, "c": 5}))
    assert again.line.tasks[2].duration == 5 and "3" not in again.rounds
    again("undo")
    assert again.rounds["3"] == ["b"]


@pytest.mark.parametrize(
    ("name", "changed"), [("a.xlsx", "a.xlsx"), ("a.json", "a.json"), ("a.json", "a.solution.json")]
)
def test_a_file_that_was_changed_meanwhile_is_not_overwritten(desk, name, changed):
    desk.open(LINE, ROUNDS)
    assert not desk("save", path=name) and not desk("save", path=name)
    (desk.folder / changed).write_bytes(b"a colleague's")
    assert "changed this file meanwhile" in desk("save", path=name)[0]
    assert (desk.folder / changed).read_bytes() == b"a colleague's"


def test_a_tab_that_shows_an_older_state_changes_nothing(desk):
    old = desk.open(LINE, ROUNDS).editor.version
    desk("move", tasks="b", station="3")
    commands.perform(desk.editor, "move", {"tasks": [0], "station": "4"}, old)
    assert "4" not in desk.rounds and "another tab" in desk.editor.notices[0].text


def test_two_editors_do_not_share_a_draft(desk):
    desk.open(LINE, ROUNDS)
    with pytest.raises(taktline.InputError, match="another editor"):
        type(desk)(desk.folder).editor.open(desk.folder / "line.json", {})


def call(url, path="", body=None, **headers):
    """The status and the body of the editor's answer."""
    parts = urlsplit(url)
    connection = http.client.HTTPConnection(parts.netloc)
    connection.request("POST" if body else "GET", parts.path + path, json.dumps(body), headers)
    with connection.getresponse() as response:
        return response.status, response.read().decode()


def test_the_command_serves_its_user_alone_and_survives_a_kill(command, tmp_path):
    words = ("edit", EXAMPLES / "tasks.csv", "--cycle-time", 60, "--no-open", "--data", tmp_path)
    process = command.start(*words)
    url, asking = process.stdout.readline().strip(), {"look": {}, "have": [], "version": ""}
    status, view = call(url, "view", asking)
    assert status == 200 and "17 tasks" in view
    root = url.rsplit("/", 2)[0]
    for path in ("", "report", "main.js"):
        assert call(f"{root}/", path)[0] == call(f"{root}/guess/", path)[0] == 403
    assert call(url, "view", asking, Host="plant.example:80")[0] == 403
    assert call(url, "view", asking, Origin="http://plant.example")[0] == 403
    assert call(url, "../drafts.sqlite")[0] == 404
    assert stat.S_IMODE((tmp_path / "editor").stat().st_mode) == 0o700

    move = {"name": "move", "arguments": {"tasks": [0], "station": "1"}}
    call(url, "view", asking | {"version": json.loads(view)["version"], "do": move})
    process.kill()
    process.wait()
    process = command.start(*words)
    again = process.stdout.readline().strip()
    assert again.split("/")[3] != url.split("/")[3]
    assert "16 tasks without a station" in call(again, "view", asking)[1]
    process.send_signal(signal.SIGINT)
    command.finish(process)


def test_the_editor_listens_on_loopback_only(run):
    result = run("edit --no-open --listen 0.0.0.0:0")
    assert result.exit_code == 2 and "--listen: " in result.stderr and "loopback" in result.stderr


@pytest.mark.parametrize("name", ["plan.xlsx", "plan.json"])
def test_what_was_saved_opens_whole_and_is_saved_in_place(desk, name):
    desk.open(LINE, ROUNDS)("move", tasks="b", station="3")
    desk("save", path=f' "{name}" ')
    again = desk.restarted()
    again("open_file", path=name)
    assert again.rounds == desk.rounds and again.editor.notices == []
    assert again.editor.source.target == str(desk.folder / name)


def test_another_file_is_replaced_only_when_asked(desk):
    (other := desk.folder / "other.xlsx").write_bytes(b"last year's")
    assert "such a file already" in desk.open(LINE, ROUNDS)("save", path="other.xlsx")[0]
    assert other.read_bytes() == b"last year's"
    assert not desk("save", path="other.xlsx", replace="on")
    assert taktline.read_line(other) == LINE


def test_a_tables_corrections_and_takt_are_back(desk):
    (desk.folder / "t.csv").write_text("Task,Time,Remark\na,4,top\nb,3,rear\n")
    desk("open_file", path="t.csv")
    desk("name_column", column=2, field="zone")
    desk("use_reading", cycle_time="9")
    again = desk.restarted()
    again("open_file", path="t.csv")
    assert (again.line.cycle_time, again.line.tasks[1].zone) == (9, "rear")
    assert not again.editor.reading


def test_a_line_opens_although_its_balance_is_spoilt(desk):
    (desk.folder / "line.solution.json").write_text("{")
    assert desk.open(LINE).line == LINE and "without its balance" in desk.editor.notices[0].text


def test_a_cancelled_review_leads_back_to_the_open_line(desk):
    (desk.folder / "t.csv").write_text("nothing of use")
    desk.open(LINE, ROUNDS)("open_file", path="t.csv")
    desk("use_reading", cancel=True)
    assert desk.rounds == ROUNDS


def test_a_change_that_the_disk_cannot_hold_is_not_shown_as_kept(desk):
    desk.open(LINE, ROUNDS).editor.drafts.database.execute("PRAGMA max_page_count = 1")
    text = Random(0).randbytes(20_000).hex()
    assert "not kept" in desk("type_cell", tasks="a", field="description", text=text)[0]
    assert desk.line == desk.restarted().editor.resume(1).step.board.line.message == LINE
