"""The command while it runs: progress, signals, and processes that go away."""

import json
import os
import pty
import re
import signal

import pytest

import taktline

FOREVER = ("--time-limit", 600, "--threads", 1)


def await_progress(process):
    row = next(row for row in process.stderr if "workers" in row)
    assert re.fullmatch(
        r" *[\d.]+ s  \d+ workers, bound \d+, gap [\d.]+% \(.*\), \d+ s left\n", row
    )


def start_server(command):
    server = command.start(
        "serve", "--listen", "127.0.0.1:0", "--processes", 1, "--spare-processes", 0
    )
    greeting = re.fullmatch(r"listening on (127\.0\.0\.1:[1-9]\d*)\n", server.stdout.readline())
    assert greeting
    return server, greeting[1]


@pytest.mark.parametrize("remote", [False, True])
def test_ctrl_c_prints_the_best_so_far(command, endless_file, address, tmp_path, remote):
    where = ("--server", address) if remote else ()
    process = command.start("solve", endless_file, *FOREVER, "--output", "best.json", *where)
    await_progress(process)
    process.send_signal(signal.SIGINT)
    result = command.finish(process)
    assert result.returncode == 0
    assert "Cancelled after" in result.stdout
    best = taktline.read_solution(tmp_path / "best.json")
    assert taktline.check(taktline.read_line(endless_file), best).valid


@pytest.mark.parametrize(
    ("number", "exits"), [(signal.SIGINT, (0, 0)), (signal.SIGTERM, (0, 0)), (9, (-9, 3))]
)
def test_the_best_so_far_outlives_the_server(command, endless_file, number, exits):
    server, address = start_server(command)
    client = command.start("solve", endless_file, *FOREVER, "--json", "--server", address)
    await_progress(client)
    server.send_signal(number)
    stopped, result = command.finish(server), command.finish(client)
    assert (stopped.returncode, result.returncode) == exits
    assert json.loads(result.stdout)["status"] == "SOLVE_STATUS_FEASIBLE"


def test_a_client_that_dies_stops_its_search(command, door_file, listen, scripted):
    client = command.start("solve", door_file, "--server", listen(scripted))
    assert scripted.has_reported()
    client.kill()
    assert scripted.was_cancelled()


def test_a_port_in_use_is_exit_2(command, listen, scripted):
    result = command("serve", "--listen", listen(scripted))
    assert result.returncode == 2
    assert re.search(r"--listen: cannot listen on .*: address already in use", result.stderr)


def test_a_terminal_gets_one_row_that_redraws(command, door_file, listen, scripted):
    screen, device = pty.openpty()
    arguments = ("solve", door_file, "--server", listen(scripted))
    process = command.start(*arguments, stderr=device, env=os.environ | {"TERM": "xterm"})
    os.close(device)
    shown = b""
    while shown.count(b"4 workers") < 2:
        shown += os.read(screen, 1000)
    process.send_signal(signal.SIGINT)
    assert command.finish(process).returncode == 0
    os.close(screen)
    assert shown.startswith(b"\r")
    assert b"\n" not in shown
