"""A real server on loopback, called with nothing but the generated stub and gRPC's defaults."""

import time
from contextlib import ExitStack

import grpc
import pytest
from google.rpc.error_details_pb2 import BadRequest
from google.rpc.status_pb2 import Status

import taktline
from taktline import InputError, Line, SolveStatus, StopReason
from taktline.server.calls.deadline import CallDeadline
from taktline.server.listener import Server
from taktline.v1.service_pb2 import CheckRequest, SolveOptions, SolveRequest, SolveStreamRequest
from taktline.v1.service_pb2_grpc import LineBalancerServiceStub
from taktline.wire.address import Address
from taktline.wire.options import keywords_of

FIELD_999 = b"\xb8\x3e\x01"


@pytest.fixture
def connect():
    with ExitStack() as channels:
        yield lambda address: LineBalancerServiceStub(
            channels.enter_context(grpc.insecure_channel(address))
        )


@pytest.fixture
def stub(connect, address):
    return connect(address)


def violations(call):
    with pytest.raises(grpc.RpcError) as caught:
        call()
    assert caught.value.code() is grpc.StatusCode.INVALID_ARGUMENT
    status = Status.FromString(dict(caught.value.trailing_metadata())["grpc-status-details-bin"])
    assert status.message == caught.value.details()
    request = BadRequest()
    assert status.details[0].Unpack(request)
    return request.field_violations


def fields(call):
    return [violation.field for violation in violations(call)]


def test_solve_and_check(stub, door):
    solution = stub.Solve(SolveRequest(line=door)).solution
    assert (solution.status, solution.workers) == (SolveStatus.SOLVE_STATUS_OPTIMAL, 2)
    work = sum(each.end - each.start for each in solution.balance.assignments)
    loads = [each.load for each in solution.worker_loads]
    assert (len(loads), sum(loads)) == (2, work)
    assert stub.Check(CheckRequest(line=door, solution=solution)).result.valid
    del solution.balance.assignments[0]
    assert not stub.Check(CheckRequest(line=door, solution=solution)).result.valid


def test_an_infeasible_line_is_a_result(stub, door):
    door.cycle_time = 30
    [update] = stub.SolveStream(SolveStreamRequest(line=door))
    assert update.is_final
    assert update.solution.status == SolveStatus.SOLVE_STATUS_INFEASIBLE


def test_a_stream_of_valid_balances_never_gets_worse(stub, endless_file):
    line = taktline.read_line(endless_file)
    options = SolveOptions(work_limit=1, threads=1)
    updates = list(stub.SolveStream(SolveStreamRequest(line=line, options=options)))
    assert len(updates) > 1
    assert [update.is_final for update in updates] == [False] * (len(updates) - 1) + [True]
    workers = [update.solution.workers for update in updates]
    bounds = [update.solution.lower_bound for update in updates]
    assert (workers, bounds) == (sorted(workers, reverse=True), sorted(bounds))
    assert all(taktline.check(line, update.solution).valid for update in updates)


def test_every_call_names_the_fields_of_a_malformed_line(stub, door):
    door.tasks[1].duration = -1
    door.tasks[3].predecessors[0] = "fitt"
    expected = ["line.tasks[1].duration", "line.tasks[3].predecessors[0]"]
    assert fields(lambda: stub.Solve(SolveRequest(line=door))) == expected
    assert fields(lambda: list(stub.SolveStream(SolveStreamRequest(line=door)))) == expected
    assert fields(lambda: stub.Check(CheckRequest(line=door))) == expected


def test_bad_options_are_named_with_or_without_a_deadline(stub, door):
    options = SolveOptions(time_limit={"seconds": -1}, threads=-1, work_limit=-1, engine=99)
    expected = {f"options.{name}" for name in ("time_limit", "threads", "work_limit", "engine")}
    request = SolveRequest(line=door, options=options)
    assert set(fields(lambda: stub.Solve(request))) == expected
    assert set(fields(lambda: stub.Solve(request, timeout=100))) == expected


def test_a_field_from_a_newer_client_is_refused_wherever_it_is(stub, door):
    request = SolveRequest(line=door)
    request.line.ClearField("cycle_time")
    for part in (request, request.options, request.line.rules):
        part.MergeFromString(FIELD_999)
    assert fields(lambda: stub.Solve(request)) == ["", "options", "line.rules", "line.cycle_time"]
    checking = CheckRequest(line=door)
    checking.solution.MergeFromString(FIELD_999)
    assert fields(lambda: stub.Check(checking)) == ["solution"]


@pytest.mark.parametrize("id_length", [1, 5000])
def test_many_or_long_faults_still_fit_a_default_client(stub, id_length):
    tasks = [{"id": f"{'部' * id_length}{row}"} for row in range(5000 // id_length + 20)]
    found = violations(lambda: stub.Solve(SolveRequest(line=Line(cycle_time=1, tasks=tasks))))
    assert found[0].field == "line.tasks[0].duration"
    assert found[-1].reason == "MORE_FAULTS"
    assert f"of {len(tasks):,} faults" in found[-1].description


def test_a_cancelled_call_stops_its_search(connect, listen, scripted, door):
    call = connect(listen(scripted)).Solve.future(SolveRequest(line=door))
    assert scripted.has_reported()
    call.cancel()
    assert scripted.was_cancelled()


def test_a_reader_that_stalls_holds_up_nothing_and_gets_the_newest(connect, listen, scripted, door):
    bulk = "x" * 500_000  # In all, far more than the connection buffers.
    scripted.incumbents = [scripted.solution(n, explanation=bulk) for n in range(200, 3, -1)]
    stream = connect(listen(scripted)).SolveStream(SolveStreamRequest(line=door))
    assert scripted.has_reported()
    seen = []
    while 4 not in seen:
        seen.append(next(stream).solution.workers)
    assert seen == sorted(seen, reverse=True)
    assert len(seen) < len(scripted.incumbents)
    stream.cancel()
    assert scripted.was_cancelled()


def test_the_best_beats_the_deadline_even_if_the_search_is_late(connect, listen, scripted, door):
    solution = connect(listen(scripted)).Solve(SolveRequest(line=door), timeout=3).solution
    assert (solution.workers, solution.stop_reason) == (4, StopReason.STOP_REASON_TIME_LIMIT)
    assert 0 < scripted.options["time_limit"] < 3
    assert scripted.was_cancelled()


@pytest.mark.parametrize(
    ("options", "left", "expected"),
    [
        ({}, 30, 30),
        ({}, 1000, None),
        ({"work_limit": 5}, 1000, 1000),
        ({"time_limit": {"seconds": 10}}, 30, 10),
    ],
)
def test_a_deadline_shortens_a_limit_and_never_lengthens_it(monkeypatch, options, left, expected):
    monkeypatch.setattr(time, "monotonic", lambda: 0)
    keywords = keywords_of(SolveOptions(**options))
    CallDeadline(stop_search=left, answer=left + 1).shorten(keywords)
    assert keywords["time_limit"] == expected


def test_a_server_that_stops_answers_its_open_calls(connect, scripted, door):
    with Server(Address("127.0.0.1", 0), scripted) as server:
        call = connect(str(server.address)).Solve.future(SolveRequest(line=door))
        assert scripted.has_reported()
    solution = call.result().solution
    assert (solution.workers, solution.stop_reason) == (3, StopReason.STOP_REASON_CANCELLED)


def test_a_second_server_cannot_share_the_port(listen, scripted):
    taken = Address.parse(listen(scripted), "listen")
    with pytest.raises(InputError, match="already in use"):
        Server(taken, scripted)
