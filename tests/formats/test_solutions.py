"""Solution files, and writing them safely."""

import errno
import json
import os

import pytest
from google.protobuf import json_format

from taktline import InputError, Solution, read_solution, write_solution
from taktline.clients.cli.flags.output import OutputFlags
from taktline.clients.cli.output.results import require_deliverable

SOLUTION = Solution(
    status="SOLVE_STATUS_OPTIMAL",
    cycle_time=0.3,
    workers=1,
    elapsed={"seconds": 1, "nanos": 5},
    balance={"assignments": [{"task": "Tür", "station": "1", "worker": 1, "start": 0, "end": 0.1}]},
)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "solution.json"


def test_a_solution_is_written_in_snake_case_with_its_zeros(path):
    write_solution(SOLUTION, path)
    written = json.loads(path.read_text(encoding="ascii"))
    assert (written["cycle_time"], written["lower_bound"]) == (0.3, 0)
    assert written["balance"]["assignments"][0]["start"] == 0
    assert read_solution(path) == json_format.Parse(path.read_text(), Solution()) == SOLUTION


def test_camel_case_and_numbered_statuses_are_read(path):
    path.write_text(json_format.MessageToJson(SOLUTION, use_integers_for_enums=True))
    assert read_solution(path) == SOLUTION


def test_all_faults_of_a_solution_come_at_once(path):
    assignments = [{"task": "a", "worker": "first", "strat": 0}]
    content = {"status": "OPTIMAL", "elapsed": 3, "balance": {"assignments": assignments}}
    path.write_text(json.dumps(content))
    with pytest.raises(InputError) as caught:
        read_solution(path)
    assert [fault.place.removeprefix(f"{path}, ") for fault in caught.value.faults] == [
        "status",
        "elapsed",
        "balance.assignments[0].worker",
        "balance.assignments[0].strat",
    ]


def test_a_failed_write_leaves_the_old_file_and_nothing_else(path, monkeypatch):
    def full_disk(descriptor):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    path.write_text("old")
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(InputError, match="No space left"):
        write_solution(SOLUTION, path)
    assert path.read_text() == "old"
    assert list(path.parent.iterdir()) == [path]


def test_a_link_stays_a_link_and_a_private_file_private(path):
    path.touch(mode=0o600)
    link = path.with_name("latest.json")
    link.symlink_to(path)
    write_solution(SOLUTION, link)
    assert link.is_symlink()
    assert read_solution(path) == SOLUTION
    assert path.stat().st_mode & 0o777 == 0o600


def test_a_pipe_is_written_to_and_not_replaced(path):
    os.mkfifo(path)
    with os.fdopen(os.open(path, os.O_RDONLY | os.O_NONBLOCK)) as reader:
        write_solution(SOLUTION, path)
        assert json.load(reader)["workers"] == 1
    assert path.is_fifo()


@pytest.mark.parametrize(
    ("name", "cause"),
    [(".", "is a folder"), ("no/such.json", "does not exist"), ("out.xls", "not as .xls")],
)
def test_an_unwritable_path_is_known_beforehand(tmp_path, name, cause):
    with pytest.raises(InputError, match=cause):
        require_deliverable(OutputFlags(output=tmp_path / name))


def test_asking_leaves_no_trace(path):
    require_deliverable(OutputFlags(output=path))
    assert not list(path.parent.iterdir())


NUMBERED = "Seq. No,Description,Time\n1,Join,4\n2,Hem,5\n3,Iron,2\n4,Iron,2\n"


def tasks_read(planner, names, suffix):
    line = planner.read(NUMBERED)
    assignments = [{"task": name, "station": "1", "worker": 1} for name in names]
    write_solution(Solution(balance={"assignments": assignments}), f"balance{suffix}")
    return [each.task for each in read_solution(f"balance{suffix}", line).balance.assignments]


@pytest.mark.parametrize("suffix", [".json", ".csv", ".xlsx"])
def test_tasks_may_be_named_by_a_description_that_is_unique(planner, suffix):
    assert tasks_read(planner, ["Hem", "Join", "Iron"], suffix) == ["2", "1", "Iron"]
    assert "matched by description" in planner.notes


def test_descriptions_do_not_count_beside_ids(planner):
    assert tasks_read(planner, ["1", "Hem"], ".json") == ["1", "Hem"]
    assert "matched by description" not in planner.notes
