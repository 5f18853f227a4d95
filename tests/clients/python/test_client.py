"""The Python client against a real server, and the package's public names."""

import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import either_client
import pytest

import taktline
from taktline import Client, InputError, Line, ServerError, SolveStatus, StopReason

connect = either_client.connect


@pytest.fixture
def client(connect, address):
    return connect(address)


@pytest.fixture
def scripted_client(connect, listen, scripted):
    return connect(listen(scripted))


def faults(call, *arguments, **options):
    with pytest.raises(InputError) as caught:
        call(*arguments, **options)
    return caught.value.faults


def test_the_server_gives_the_balance_that_this_process_would(client, endless_file):
    line = taktline.read_line(endless_file)
    options = {"work_limit": 0.3, "threads": 1, "seed": 7, "engine": "heuristic"}
    incumbents = []
    solution = client.solve(line, **options, on_incumbent=incumbents.append)
    assert solution.balance == taktline.solve(line, **options).balance
    assert solution.stop_reason == StopReason.STOP_REASON_WORK_LIMIT
    assert incumbents
    assert not any(incumbent.stop_reason for incumbent in incumbents)
    assert client.check(line, solution) == taktline.check(line, solution)


def test_threads_share_a_client(client, door):
    with ThreadPoolExecutor(4) as threads:
        solutions = list(threads.map(client.solve, [door] * 4))
    assert [solution.workers for solution in solutions] == [2] * 4


@pytest.mark.parametrize("tasks", [2, 3000])
def test_a_malformed_line_has_the_same_faults_however_many(client, tasks):
    line = Line(tasks=[{"id": f"T{row}"} for row in range(tasks)])
    expected = faults(taktline.solve, line)
    assert len(expected) == tasks + 1
    assert faults(client.solve, line) == expected
    assert faults(list, client.solve_stream(line)) == expected
    assert faults(client.check, line, taktline.Solution()) == expected


@pytest.mark.parametrize(
    "options",
    [
        {"time_limit": -1.5},
        {"time_limit": float("nan")},
        {"threads": 0},
        {"threads": 2**40},
        {"seed": 2**40},
        {"work_limit": -1.0},
        {"engine": "fastest"},
    ],
    ids=str,
)
def test_bad_options_have_the_same_faults(client, door, options):
    assert faults(client.solve, door, **options) == faults(taktline.solve, door, **options)


def test_options_arrive_as_they_were_given(scripted_client, scripted, door):
    options = {"time_limit": 1.5, "threads": 3, "seed": 9, "work_limit": 0.25, "engine": "cp"}
    options |= {"max_moves": 0, "frozen_tasks": ["fit"], "then": ["strain"], "workers": 2}
    options["current"] = scripted.solution(1).balance
    next(scripted_client.solve_stream(door, **options))
    assert options.items() <= scripted.options.items()


def test_messages_past_the_usual_limit_fit_both_ways(scripted_client, scripted, door):
    door.name = "x" * (6 << 20)
    scripted.incumbents = [scripted.solution(4, explanation=door.name)]
    assert next(scripted_client.solve_stream(door)) == scripted.incumbents[0]


def test_a_cancel_returns_the_best_so_far(connect, scripted_client, scripted, door):
    cancel = connect.event()

    def good_enough(incumbent):
        if incumbent.workers == 4:
            cancel.set()

    solution = scripted_client.solve(door, on_incumbent=good_enough, cancel=cancel)
    assert (solution.workers, solution.stop_reason) == (4, StopReason.STOP_REASON_CANCELLED)
    assert scripted.was_cancelled()


def test_a_cancel_before_any_balance_is_unknown(connect, scripted_client, scripted, door):
    scripted.incumbents = []
    cancel = connect.event()
    cancel.set()
    assert scripted_client.solve(door, cancel=cancel).status == SolveStatus.SOLVE_STATUS_UNKNOWN


def test_leaving_a_stream_stops_the_search(scripted_client, scripted, door):
    for _ in scripted_client.solve_stream(door):
        break
    assert scripted.was_cancelled()


def test_an_error_in_the_callback_stops_the_search(scripted_client, scripted, door):
    with pytest.raises(ZeroDivisionError):
        scripted_client.solve(door, on_incumbent=lambda incumbent: 1 / 0)
    assert scripted.was_cancelled()


def test_no_server_is_a_server_error(door):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        client = Client(f"127.0.0.1:{deaf.getsockname()[1]}")
        with client, pytest.raises(ServerError, match="cannot be reached") as caught:
            client.solve(door)
    assert caught.value.code == "UNAVAILABLE"


def test_a_search_that_fails_is_a_server_error(listen, door):
    def broken(line, **options):
        raise RuntimeError("out of luck")

    with Client(listen(broken)) as client, pytest.raises(ServerError, match="out of luck"):
        client.solve(door)


def test_every_public_name_exists_and_no_other():
    assert all(getattr(taktline, name) for name in taktline.__all__)
    assert not hasattr(taktline, "slove")


@pytest.mark.parametrize(
    ("statement", "heavy"),
    [
        ("import taktline.clients.cli.app", {"grpc", "google.protobuf", "numpy"}),
        ("from taktline import Client, check, read_line", {"numba", "ortools"}),
    ],
)
def test_what_is_not_needed_is_not_imported(statement, heavy):
    code = f"import sys; {statement}; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "taktline" in loaded
    assert heavy.isdisjoint(loaded)
