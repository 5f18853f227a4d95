"""Sequences over plain gRPC: field paths, limits, deadlines and cancels."""

import pytest
from google.rpc.error_details_pb2 import BadRequest
from roof_line import ONE_WORKER, ROOFS, WITHOUT_TASKS
from serving import PATIENCE, code_of, refusal
from small_lines import today

import taktline
from taktline import Line, Solution, StopReason, StudyKind
from taktline.server.calls import validation
from taktline.server.workers.in_process import InProcess
from taktline.v1.service_pb2 import CheckRequest, SequenceRequest, SequenceStreamRequest
from taktline.wire.error_details import unpack_detail

LONG_IDS = Line(orders=[{"id": "x" * 400, "quantity": 100_000}])
FOUND = Solution(status="SOLVE_STATUS_FEASIBLE", sequence={"orders": ["R"], "spacing_faults": 1})


def paths(call, *arguments, **fields):
    error, details = refusal(call, *arguments, **fields), BadRequest()
    assert unpack_detail(error, details)
    return {violation.field for violation in details.field_violations}


@pytest.fixture
def played(serve, searches):
    """A service whose searches for a sequence the test plays."""

    def sequence(line, given, **keywords):
        return searches(line, given=given, **keywords)

    return serve(InProcess(searches, sequence=sequence))


@pytest.mark.parametrize("capacity", [1, 0], ids=["a worker is free", "all are busy"])
def test_faults_have_their_paths_from_the_request(serve, door, capacity):
    service = serve(taktline.solve, capacity=capacity)
    too_long = Solution(sequence={"orders": ["R"] * (validation.MOST_LAUNCHES + 1)})
    for line, solution, options, path in (
        (door, None, {}, "line.orders"),
        (
            Line(orders=[{"id": "A", "quantity": -1}, {"id": "B", "quantity": 2}]),
            None,
            {},
            "line.orders[0].quantity",
        ),
        (LONG_IDS, None, {}, "line.orders"),
        (ROOFS, Solution(balance=today(a=1)), {}, "solution"),
        (ROOFS, too_long, {}, "solution.sequence.orders"),
        (ROOFS, None, {"threads": 65}, "options.threads"),
        (ROOFS, None, {"work_limit": 0}, "options.work_limit"),
        (ROOFS, None, {"then": ["AIM_LEVEL"]}, "options.then"),
        (ROOFS, None, {"start": ONE_WORKER.balance}, "options.start"),
    ):
        request = SequenceRequest(line=line, solution=solution, options=options)
        assert paths(service.stub.Sequence, request, PATIENCE) == {path}
        of_job = paths(service.submit, line, options=options, sequence={"solution": solution})
        assert of_job == {path.replace("solution", "sequence.solution")}
    study = {"kind": StudyKind.values()[1]}
    assert paths(service.submit, ROOFS, study=study, sequence={}) == {"sequence"}
    assert paths(service.stub.Check, CheckRequest(line=LONG_IDS)) == {"line.orders"}
    assert service.ids() == []


def test_the_sequences_of_a_studys_cases_must_fit_one_answer(serve, monkeypatch):
    monkeypatch.setattr(validation, "MOST_SEQUENCE_BYTES", 30)  # One takes 5 times 3.
    service = serve(capacity=0)
    study = {"kind": "STUDY_KIND_CYCLE_TIME", "values": [10, 11, 12]}
    assert "at most 2 cases" in refusal(service.submit, ROOFS, study=study).details()
    assert service.submit(ROOFS, study=study, options={"then": ["AIM_LEVEL"]}).id


def test_a_request_id_stands_for_the_kind_of_job_and_its_balance(serve):
    service, given = serve(capacity=0), {"solution": ONE_WORKER}
    job = service.submit(ROOFS, request_id="a", sequence=given)
    assert service.submit(ROOFS, request_id="a", sequence=given).id == job.id
    service.submit(ROOFS, request_id="b", sequence={})
    for name, other in (("a", {"sequence": {}}), ("a", {}), ("b", {})):
        assert code_of(service.submit, ROOFS, request_id=name, **other) == "ALREADY_EXISTS"


def test_a_default_aim_is_the_same_request_whether_said_or_not(serve, door):
    service = serve(capacity=0)
    for line, aim in ((door, "AIM_LEVEL"), (ROOFS, "AIM_OVERLOAD")):
        job = service.submit(line, request_id=aim)
        assert service.submit(line, request_id=aim, options={"then": [aim]}).id == job.id
    level = {"request_id": "AIM_OVERLOAD", "options": {"then": ["AIM_LEVEL"]}}
    assert code_of(service.submit, ROOFS, **level) == "ALREADY_EXISTS"


def test_a_deadline_shortens_the_search_and_dropping_the_call_stops_it(played, searches):
    request = SequenceStreamRequest(line=WITHOUT_TASKS, options={"seed": 7, "threads": 1})
    stream = played.stub.SequenceStream(request, timeout=50)
    (search := searches.next()).find(FOUND)
    limit = pytest.approx(25, abs=24)
    expected = {"given": None, "time_limit": limit, "threads": 1, "seed": 7, "work_limit": None}
    assert search.options == expected
    assert next(stream).solution == FOUND
    stream.cancel()
    assert search.cancel.wait(PATIENCE)


def test_a_server_that_stops_answers_with_the_best_sequence(played, searches):
    stream = played.stub.SequenceStream(SequenceStreamRequest(line=WITHOUT_TASKS))
    searches.next().find(FOUND)
    played.stop()
    final = list(stream)[-1]
    assert (final.is_final, final.solution.sequence) == (True, FOUND.sequence)
    assert final.solution.stop_reason == StopReason.STOP_REASON_CANCELLED
