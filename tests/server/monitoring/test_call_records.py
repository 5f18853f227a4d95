"""What the log and the response say of each call."""

import json
import logging

import pytest
from serving import PATIENCE, Caller, code_of, eventually, refusal

from taktline import Line
from taktline.server.monitoring import logs
from taktline.server.security.access import Access
from taktline.server.security.tokens import Tokens
from taktline.v1.service_pb2 import ListJobsRequest, SolveRequest

TRACE = {"x-request-id": 'order "4711"', "traceparent": f"00-{'4b' * 16}-{'f0' * 8}-01"}


@pytest.fixture
def logged(caplog):
    """Waits for a row with these fields."""
    caplog.set_level(logging.INFO, "taktline.server")

    def logged(**fields):
        def found():
            rows = (getattr(each, "fields", {}) | {"event": each.msg} for each in caplog.records)
            return next((row for row in rows if fields.items() <= row.items()), None)

        return eventually(found)

    return logged


def test_the_trace_headers_reach_the_log_and_the_response(serve, logged, door):
    service = serve()
    service.headers += TRACE.items()
    _, call = service.stub.ListJobs.with_call(ListJobsRequest(), PATIENCE, service.headers)
    job = service.submit(door)
    watch, failed = service.watch(job), refusal(service.solve, Line(), options={"threads": -1})
    for headers in (call.initial_metadata(), watch.initial_metadata(), failed.trailing_metadata()):
        assert TRACE.items() <= dict(headers).items()
    for event in ("call ended", "call refused", "job submitted"):
        row = logged(event=event)
        assert [row["x_request_id"], row["traceparent"]] == list(TRACE.values())


def test_a_malformed_header_is_dropped_and_every_call_gets_an_id(serve, logged):
    headers = [("x-request-id", "x" * 129), ("traceparent", "anything")]
    service = serve()
    _, call = service.stub.ListJobs.with_call(
        ListJobsRequest(), PATIENCE, headers + service.headers
    )
    [(name, given)] = call.initial_metadata()
    assert (name, len(given)) == ("x-request-id", 36)
    assert "traceparent" not in logged(x_request_id=given)


def test_each_end_of_a_call_is_logged_with_its_caller_and_reason(serve, logged, door, tmp_path):
    (tokens := tmp_path / "tokens").write_text("mes one\n")
    service = serve(capacity=0, access=Access(tokens=Tokens(tokens)))
    assert code_of(service.ids) == "UNAUTHENTICATED"
    row = logged(code="UNAUTHENTICATED", caller=None)
    assert ("needs a token" in row["reason"], "127.0.0.1" in row["peer"]) == (True, True)

    with Caller(service.address, token="one") as mes:
        next(watch := mes.watch(mes.submit(door)))
        watch.cancel()
        refusal(mes.stub.Solve, SolveRequest(line=door), 0.5, mes.headers)
        door.tasks[1].duration = -1
        refusal(mes.submit, door)
    assert logged(code="OK", caller="name:mes")["method"] == "LineBalancerService/SubmitJob"
    assert "cancelled" in logged(code="CANCELLED", caller="name:mes")["reason"]
    assert "deadline" in logged(code="DEADLINE_EXCEEDED", caller="name:mes")["reason"]
    reason = logged(code="INVALID_ARGUMENT", caller="name:mes")["reason"]
    assert reason == "1 fault, in line.tasks[1].duration"


def test_a_log_level_leaves_out_the_rows_below_it(capfd, caplog):
    caplog.set_level(logging.NOTSET, "taktline.server")  # So that it is taken back afterwards.
    with logs.to_standard_error("warning"):
        for log in (logs.debug, logs.info, logs.warning, logs.error):
            log("an event")
    rows = map(json.loads, capfd.readouterr().err.splitlines())
    assert [row["level"] for row in rows if row["event"] == "an event"] == ["warning", "error"]
