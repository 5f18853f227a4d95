"""The commands on Windows, whose documented behaviour is patched in."""

import errno
import io
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import taktline
from taktline.clients.cli import terminal
from taktline.clients.cli.running import progress
from taktline.clients.cli.running.interrupts import stop_request
from taktline.formats.files import atomic

SOLVE = "solve door.json --engine cp"
STUDY = "study rules door.json --engine cp"


@pytest.fixture
def excel(run, door, monkeypatch):
    """The names of the files that it holds. They can be read, but not written or replaced."""
    held, replace, open_file = set(), Path.replace, Path.open

    def refuse_if_held(path):
        if Path(path).name in held:
            raise PermissionError(errno.EACCES, "Permission denied", str(path))

    def replacing(path, target):
        refuse_if_held(target)
        return replace(path, target)

    def opening(path, mode="r", *arguments, **keywords):
        if set(mode) & set("wa+"):
            refuse_if_held(path)
        return open_file(path, mode, *arguments, **keywords)

    monkeypatch.setattr(Path, "replace", replacing)
    monkeypatch.setattr(Path, "open", opening)
    monkeypatch.setattr(atomic, "PAUSES", (0, 0))
    taktline.write_line(door, "door.json")
    return held


def hold(excel, name):
    Path(name).write_text("old")
    excel.add(name)


def test_an_open_workbook_is_named_before_the_search_and_saved_beside(run, excel, door):
    hold(excel, "today.xlsx")
    Path("today-2.xlsx").write_text("older")
    ran = run(f"{SOLVE} --output today.xlsx")
    first, *_, last = ran.stderr.splitlines()
    assert first.startswith("note: today.xlsx") and "close it in Excel" in first
    assert "saved as today-3.xlsx" in last
    assert ran.exit_code == 2
    assert "2 workers, optimal" in ran.stdout
    assert taktline.check(door, taktline.read_solution("today-3.xlsx", door)).valid
    assert [Path(name).read_text() for name in ("today.xlsx", "today-2.xlsx")] == ["old", "older"]
    assert not list(Path().glob(".taktline-*"))


def test_a_workbook_that_is_closed_during_the_search_is_replaced(run, excel, monkeypatch):
    hold(excel, "today.xlsx")
    monkeypatch.setattr(progress, "follow", lambda *_: excel.clear())
    ran = run(f"{SOLVE} --output today.xlsx")
    assert (ran.exit_code, "close it in Excel" in ran.stderr) == (0, True)
    assert taktline.read_solution("today.xlsx").balance.assignments
    assert not Path("today-2.xlsx").exists()


@pytest.mark.parametrize(
    ("words", "name", "beside"),
    [
        (f"{SOLVE} --output", "a.b.csv", "a.b-2.csv"),
        (f"{SOLVE} --report", "a.html", "a-2.html"),
        (f"{STUDY} --output", "a.xlsx", "a-2.xlsx"),
        (f"{STUDY} --output", "a.json", "a-2.json"),
        (f"{STUDY} --report", "a.html", "a-2.html"),
        ("report door.json none.json --output", "a.html", "a-2.html"),
        ("convert door.json", "a.xlsx", "a-2.xlsx"),
        ("convert door.json", "a.json.xz", "a-2.json.xz"),
        ("export door.json", "a.lp", "a-2.lp"),
    ],
)
def test_every_command_saves_beside_an_open_file(run, excel, words, name, beside):
    taktline.write_solution(taktline.Solution(status="SOLVE_STATUS_UNKNOWN"), "none.json")
    hold(excel, name)
    ran = run(f"{words} {name}")
    assert ran.exit_code == 2
    assert "close it in Excel" in ran.stderr
    assert f"is saved as {beside}" in ran.stderr
    assert "standard output" not in ran.stderr
    assert Path(name).read_text() == "old"
    assert Path(beside).stat().st_size > 100


def test_the_result_of_a_job_is_saved_beside_an_open_file(run, excel, address):
    job = run(f"jobs submit door.json --engine cp --server {address}").stdout.strip()
    hold(excel, "a.xlsx")
    ran = run(f"jobs result {job} --wait --output a.xlsx --server {address}")
    assert ran.stderr.startswith("note: a.xlsx")
    assert taktline.read_solution("a-2.xlsx").balance.assignments


def test_init_replaces_no_file_whether_open_or_not(run, excel):
    hold(excel, "line.xlsx")
    assert "exists already" in run("init line.xlsx").stderr


def test_a_program_gets_an_error_and_no_file_that_it_did_not_name(excel, door):
    hold(excel, "a.xlsx")
    with pytest.raises(taktline.InputError, match="close it in Excel"):
        taktline.write_line(door, "a.xlsx")
    assert sorted(os.listdir()) == ["a.xlsx", "door.json"]  # noqa: PTH208


def test_a_file_that_is_held_for_a_moment_is_waited_for(excel, door, monkeypatch):
    hold(excel, "a.json")
    monkeypatch.setattr(atomic.time, "sleep", lambda _: excel.clear())
    taktline.write_line(door, "a.json")
    assert taktline.read_line("a.json") == door


def test_serve_says_where_it_runs(run, monkeypatch):
    monkeypatch.setitem(sys.modules, "fcntl", None)
    ran = run("serve --listen 127.0.0.1:0")
    assert ran.exit_code == 2
    assert "does not run on Windows" in ran.stderr


WITHOUT_POSIX = """
import importlib, pkgutil, sys
sys.modules.update(dict.fromkeys("fcntl grp pty pwd resource termios tty".split()))
import os, signal, taktline
for name in "fork getuid killpg nice sched_getaffinity setsid O_DIRECTORY".split():
    vars(os).pop(name, None)
del signal.SIGKILL, signal.SIGHUP, signal.SIGPIPE
for module in pkgutil.walk_packages(taktline.__path__, "taktline."):
    if not module.name.startswith(("taktline.server.", "taktline.clients.cli.running.serving")):
        importlib.import_module(module.name)
print(taktline.solve(taktline.read_line(sys.argv[1]), engine="cp").workers)
"""


def test_all_but_the_server_loads_and_solves_without_what_only_posix_has(door_file):
    command = [sys.executable, "-P", "-c", WITHOUT_POSIX, door_file]
    ran = subprocess.run(command, capture_output=True, text=True)
    assert ran.stdout == "2\n", ran.stderr


def test_progress_redraws_without_an_escape_and_leaves_a_clean_row(run, excel, monkeypatch):
    monkeypatch.setattr(terminal, "width", lambda _: 80)
    shown = run(SOLVE).stderr_bytes.decode()
    assert "workers" in shown
    assert "\x1b" not in shown
    row = ""
    for text in shown.split("\r"):
        row = text + row[len(text) :]
    assert row.isspace() and len(row) < 80 and shown.endswith("\r")


@pytest.mark.parametrize(
    ("name", "typed"), [(r"lines\Tür.xlsx", r"lines\Tür.xlsx"), ("a b&c.xlsx", '"a b&c.xlsx"')]
)
def test_a_name_in_advice_is_quoted_for_the_command_prompt(monkeypatch, name, typed):
    with monkeypatch.context() as patch:
        patch.setattr(sys, "platform", "win32")
        assert terminal.quoted(name) == typed


def test_a_closed_pipe_is_no_error_though_it_is_an_invalid_argument(monkeypatch, tmp_path):
    class ClosedPipe(io.FileIO):
        def write(self, _):
            raise OSError(errno.EINVAL, "Invalid argument")

    with ClosedPipe(tmp_path / "pipe", "w") as pipe, monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", pipe)
        with pytest.raises(taktline.InputError, match="Invalid argument"):
            terminal.show(["a row"])
        patch.setattr(sys, "platform", "win32")
        terminal.show(["a row"])


def test_ctrl_break_asks_for_the_best_so_far(monkeypatch):
    monkeypatch.setattr(signal, "SIGBREAK", signal.SIGWINCH, raising=False)
    with stop_request() as stop:
        signal.raise_signal(signal.SIGBREAK)
        assert stop.is_set()
