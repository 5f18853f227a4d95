"""The command as a user runs it: arguments in, text and an exit code out."""

import json
import os
import re
import socket
from importlib.metadata import version

import pytest

import taktline


def write(path, **line):
    path.write_text(json.dumps(line))
    return path


def test_version_help_and_usage(command):
    assert command("--version").stdout == f"taktline {version('taktline')}\n"
    assert "--time-limit SECONDS" in command("solve", "--help").stdout
    assert command("solve").returncode == 2


def test_a_summary_reads_the_same_with_and_without_a_server(command, door_file, address):
    arguments = ("solve", door_file, "--threads", 1)
    here, there = command(*arguments), command(*arguments, "--server", address)
    assert (here.returncode, there.returncode) == (0, 0)
    # A server has the kernels loaded, so another engine may be the first there.
    varying = re.compile(r"[\d.]+ s\b|[\w -]+ found the balance")
    assert varying.sub("", here.stdout) == varying.sub("", there.stdout)
    assert re.search(r"^S2 +1 +\d+ +\d+% .*glass \(\d+-\d+\)", here.stdout, re.MULTILINE)
    assert "door: 2 workers, optimal.\nCycle 60, " in here.stdout
    assert "efficiency 87.5%" in here.stdout


def test_what_solve_saves_check_reads(command, door_file, tmp_path):
    solved = command("solve", door_file, "--json", "--output", "out.json")
    assert solved.stdout == (tmp_path / "out.json").read_text()
    valid = command("check", door_file, "out.json")
    assert (valid.returncode, valid.stdout) == (0, "valid: 2 workers\n")

    invalid = command("check", door_file, "out.json", "--ergonomic-limit", 70)
    assert invalid.returncode == 1
    assert re.fullmatch(r"ergonomic limit: .*\ninvalid: 1 violation\n", invalid.stdout)
    as_json = command("check", door_file, "out.json", "--ergonomic-limit", 70, "--json")
    assert (as_json.returncode, json.loads(as_json.stdout)["valid"]) == (1, False)


def test_line_flags_complete_a_bare_file(command, tmp_path, address):
    bare = write(tmp_path / "bare.json", tasks=[{"id": name, "duration": 3} for name in "ab"])
    assert "--cycle-time" in command("solve", bare).stderr
    flags = ("--cycle-time", 4, "--stations", "Left", "--workers-per-station", 2)
    solution = json.loads(command("solve", bare, *flags, "--json", "--server", address).stdout)
    seats = {(each["station"], each["worker"]) for each in solution["balance"]["assignments"]}
    assert seats == {("Left", 1), ("Left", 2)}


def test_no_balance_is_exit_1_with_the_reason(command, door_file, address):
    result = command("solve", door_file, "--cycle-time", 42, "--server", address)
    assert result.returncode == 1
    assert "infeasible" in result.stdout
    assert '"fit"' in result.stdout


@pytest.mark.parametrize(
    ("flags", "expected"),
    [
        (["--cycle-time", "0"], "--cycle-time: the cycle time is 0"),
        (["--stations", "3"], "--stations: the line lists its own"),
        (["--stations", "2.5"], "neither a count"),
        (["--time-limit", "-1"], "--time-limit: "),
        (["--engine", "[red]"], "--engine: "),
        (["--server", "nowhere"], "--server: "),
        (["--output", "no/such.json"], "no/such.json: the file cannot be written"),
    ],
)
def test_a_bad_flag_is_exit_2_before_any_search(command, door_file, flags, expected):
    result = command("solve", door_file, *flags)
    assert (result.returncode, result.stdout) == (2, "")
    assert expected in result.stderr


def test_the_line_is_never_overwritten(command, tmp_path):
    path = write(tmp_path / "line.json", cycle_time=1, tasks=[{"id": "a", "duration": 1}])
    assert command("solve", path, "--output", "line.json").returncode == 2
    assert taktline.read_line(path).tasks


def test_a_failed_write_does_not_lose_the_result(command, door_file, listen, scripted, tmp_path):
    def solve_while_the_folder_goes(line, **options):
        (tmp_path / "out").rmdir()
        return scripted.solution(3, stop_reason="STOP_REASON_TIME_LIMIT")

    (tmp_path / "out").mkdir()
    address = listen(solve_while_the_folder_goes)
    result = command("solve", door_file, "--output", "out/best.json", "--server", address)
    assert (result.returncode, json.loads(result.stdout)["workers"]) == (2, 3)
    assert "cannot be written" in result.stderr


def test_no_server_is_exit_3(command, door_file):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"127.0.0.1:{deaf.getsockname()[1]}"
        result = command("solve", door_file, "--server", address, "--retry-for", 0)
    assert (result.returncode, result.stdout) == (3, "")
    assert "cannot be reached" in result.stderr


def test_ids_stay_text_on_any_terminal(command, tmp_path, address):
    tasks = [{"id": name, "duration": 1} for name in ("[red]:smile:", "\x1b[2J\n", "部品")]
    path = write(tmp_path / "odd.json", name="\x9b31m", cycle_time=5, tasks=tasks)
    ascii_only = os.environ | {"PYTHONIOENCODING": "ascii"}
    shown = command("solve", path, "--server", address, env=ascii_only).stdout
    for text in ("[red]:smile:", r"\x1b[2J\n", r"\u90e8\u54c1", r"\x9b31m"):
        assert text in shown

    refused = command("solve", write(path, cycle_time=5, tasks=tasks * 2)).stderr
    assert r'"\x1b[2J\n"' in refused
    assert '"部品"' in refused
    assert refused.endswith("3 faults in all.\n")


def test_a_closed_pipe_is_no_error(command, door_file, address, tmp_path):
    reading, writing = os.pipe()
    os.close(reading)
    arguments = ("solve", door_file, "--server", address, "--output", "out.json")
    result = command(*arguments, stdout=writing, stderr=writing)
    os.close(writing)
    assert result.returncode == 0
    assert taktline.read_solution(tmp_path / "out.json").workers == 2
