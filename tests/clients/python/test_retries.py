"""What the clients do about failures, against a gRPC server that fails as it is told."""

import asyncio
import pickle
import socket
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import either_client
import grpc
import pytest
from google.protobuf.duration_pb2 import Duration
from google.rpc.error_details_pb2 import RetryInfo
from google.rpc.status_pb2 import Status

from taktline import ServerError, Solution
from taktline.clients.python.async_client import AsyncClient
from taktline.v1 import service_pb2 as service
from taktline.v1.job_pb2 import Job
from taktline.v1.study_pb2 import Study

connect = either_client.connect


class Script(grpc.GenericRpcHandler):
    """Answers each call with the next of its `replies`: a list of responses and other steps."""

    def __init__(self):
        self.replies, self.requests, self.headers, self.times = [], [], [], []
        self.hung, self.left = threading.Event(), threading.Event()

    def service(self, call):
        name = call.method.rpartition("/")[2]
        parse = getattr(service, f"{name}Request").FromString
        return grpc.unary_stream_rpc_method_handler(self._reply, parse)

    def _reply(self, request, context):
        self.requests.append(request)
        self.headers.append(dict(context.invocation_metadata()))
        self.times.append(time.monotonic())
        for step in self.replies.pop(0):
            if callable(step):
                step(context)
            else:
                yield step.SerializeToString()

    def hang(self, context):
        context.add_callback(self.left.set)
        self.hung.set()
        self.left.wait(60)


@pytest.fixture
def script():
    script = Script()
    server = grpc.server(ThreadPoolExecutor(4), [script])
    script.address = f"127.0.0.1:{server.add_insecure_port('127.0.0.1:0')}"
    server.start()
    yield script
    server.stop(None).wait()


@pytest.fixture
def client(connect, script):
    return connect(script.address)


def fail(code):
    return lambda context: context.abort(grpc.StatusCode[code], "as told")


def busy(milliseconds):
    def refuse(context):
        status, delay = Status(), Duration()
        delay.FromMilliseconds(milliseconds)
        status.details.add().Pack(RetryInfo(retry_delay=delay))
        context.set_trailing_metadata([("grpc-status-details-bin", status.SerializeToString())])
        fail("RESOURCE_EXHAUSTED")(context)

    return refuse


def job(version=1, state="RUNNING", **fields):
    """A response to any call that answers with a job."""
    job = Job(id="j", version=version, state=f"JOB_STATE_{state}", **fields)
    return service.WatchJobResponse(job=job)


def incumbent(workers, is_final=False):
    return service.SolveStreamResponse(solution=Solution(workers=workers), is_final=is_final)


def refusal(call, *arguments, **options):
    with pytest.raises(ServerError) as caught:
        call(*arguments, **options)
    return caught.value


def test_a_lost_submission_is_sent_again_under_the_same_request_id(client, script, door):
    script.replies = [[fail("UNAVAILABLE")], [job()], [job()]]
    assert client.submit(door).id == "j"
    client.submit(door)
    first, again, another = script.requests
    assert first == again
    assert "" != first.request_id != another.request_id


def test_a_busy_server_is_left_alone_for_as_long_as_it_asks(client, script, door):
    script.replies = [[busy(300)], [job()]]
    client.submit(door)
    assert script.times[1] - script.times[0] >= 0.3


@pytest.mark.parametrize(("delay", "options"), [(60, {}), (10, {"timeout": 9})])
def test_a_delay_too_long_to_wait_is_passed_on(client, script, door, delay, options):
    script.replies = [[busy(1000 * delay)]]
    error = pickle.loads(pickle.dumps(refusal(client.submit, door, **options)))
    assert (error.code, error.retry_after) == ("RESOURCE_EXHAUSTED", delay)
    assert f"Try again in {delay} s" in str(error)


@pytest.mark.parametrize("code", ["RESOURCE_EXHAUSTED", "INTERNAL", "UNAUTHENTICATED"])
def test_any_other_refusal_is_final(client, script, door, code):
    script.replies = [[fail(code)], [job()]]
    error = refusal(client.submit, door)
    assert (error.code, error.retry_after) == (code, None)


def test_retries_are_bounded(connect, script):
    script.replies = [[fail("UNAVAILABLE")]] * 3 + [[job()]]
    assert refusal(connect(script.address, retry_for=0.2).get, "j").code == "UNAVAILABLE"


def test_no_server_is_a_server_error(connect, door):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        client = connect(f"127.0.0.1:{deaf.getsockname()[1]}", retry_for=0)
        for error in refusal(client.solve, door), refusal(client.wait, "j"):
            assert error.code == "UNAVAILABLE"
            assert "cannot be reached" in str(error)


def test_a_job_that_a_lost_attempt_deleted_counts_as_deleted(client, script):
    script.replies = [[fail("UNAVAILABLE")], [fail("NOT_FOUND")], [fail("NOT_FOUND")]]
    client.delete("j")
    assert refusal(client.delete, "j").code == "NOT_FOUND"


def test_a_watch_resumes_each_time_and_repeats_nothing(connect, script):
    """Any sign of life renews its patience, which here is too short for three failures in a row."""
    lost = fail("UNAVAILABLE")
    script.replies = [[job(1), job(2), lost], [job(2), lost], [job(2), lost], [job(5, "DONE")]]
    watch = connect(script.address, retry_for=0.2).watch("j")
    assert [each.version for each in watch] == [1, 2, 5]


def test_a_stream_is_started_again_only_before_its_first_balance(client, script, door):
    script.replies = [[busy(1)], [incumbent(5), fail("UNAVAILABLE")], [incumbent(9, True)]]
    stream = client.solve_stream(door)
    assert next(stream).workers == 5
    assert refusal(next, stream).code == "UNAVAILABLE"


def test_a_stream_that_just_stops_is_no_result(client, script):
    script.replies = [[job()]]
    assert refusal(client.wait, "j").code == "INTERNAL"


@pytest.mark.parametrize(("limit", "ids"), [(None, "abcde"), (3, "abc")])
def test_pages_are_joined(client, script, limit, ids):
    script.replies = [
        [service.ListJobsResponse(jobs=[Job(id=each) for each in page], next_page_token=token)]
        for page, token in [("ab", "2"), ("", "3"), ("cde", "")]
    ]
    assert "".join(each.id for each in client.list(limit=limit)) == ids
    assert [request.page_token for request in script.requests] == ["", "2", "3"]


@pytest.mark.parametrize("call", ["get", "wait"])
def test_closing_a_client_ends_its_calls(client, script, call):
    script.replies = [[script.hang]]
    with ThreadPoolExecutor() as threads:
        waiting = threads.submit(refusal, getattr(client, call), "j")
        assert script.hung.wait(60)
        client.close()
        assert waiting.result().code == "CANCELLED"


def test_a_study_whose_caller_fails_is_cancelled(client, script, door):
    script.replies = [[job()], [job(study={"cases": [{}]}), script.hang], [job(2, "CANCELLED")]]
    with pytest.raises(ZeroDivisionError):
        client.study(door, Study(), on_update=lambda result: 1 / 0)
    assert script.requests[-1] == service.CancelJobRequest(id="j")


def test_a_study_that_failed_is_an_error(client, script, door):
    script.replies = [[job()], [job(2, "FAILED", error="out of memory")]]
    assert "out of memory" in str(refusal(client.study, door, Study()))


def test_the_token_goes_with_every_kind_of_call(connect, script, monkeypatch):
    monkeypatch.setenv("TAKTLINE_TOKEN", "sesame\n")
    script.replies = [[job(1, "DONE")]] * 4
    connect(script.address).get("j")
    connect(script.address).wait("j")
    connect(script.address, token="own").get("j")
    connect(script.address, token="").get("j")
    sent = [headers.get("authorization") for headers in script.headers]
    assert sent == ["Bearer sesame", "Bearer sesame", "Bearer own", None]


def test_cancelling_a_task_ends_its_call(script, door):
    script.replies = [[incumbent(5), script.hang]]

    async def solve_for_a_moment():
        async def give_up(incumbent):
            await asyncio.to_thread(script.hung.wait, 60)
            asyncio.get_running_loop().call_soon(task.cancel)

        async with AsyncClient(script.address) as client:
            task = asyncio.create_task(client.solve(door, on_incumbent=give_up))
            await asyncio.wait([task])
            assert task.cancelled()
            assert await asyncio.to_thread(script.left.wait, 60)

    asyncio.run(solve_for_a_moment())
