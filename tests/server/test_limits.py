"""What a server refuses, and how it shares its workers."""

import lzma

import pytest
from google.rpc.error_details_pb2 import RetryInfo
from google.rpc.status_pb2 import Status
from project import LINES
from serving import Caller, await_gauge, code_of, eventually, made_up, measure, refusal

import taktline
from benchmarks.service.raw_calls import path_of, status_of
from taktline import InputError, StopReason
from taktline.server.limits import parse_size
from taktline.v1.service_pb2 import CheckRequest, SolveRequest

PLANT = LINES / "plants" / "plant-3000.json.xz"


def retry_delay(error):
    assert error.code().name == "RESOURCE_EXHAUSTED"
    status = Status.FromString(dict(error.trailing_metadata())["grpc-status-details-bin"])
    advice = RetryInfo()
    assert status.details[0].Unpack(advice)
    return advice.retry_delay.ToSeconds()


def test_a_full_queue_names_a_delay_and_all_else_answers(serve, door):
    service = serve(capacity=1, queue=1)
    running, waiting = service.submit(door), service.submit(door, request_id="a")
    assert retry_delay(refusal(service.submit, door)) > 0
    assert retry_delay(refusal(service.solve, door)) > 0
    assert retry_delay(refusal(list, service.stream(door))) > 0

    assert service.submit(door, request_id="a").id == waiting.id
    assert service.ids() == [waiting.id, running.id]
    assert not service.stub.Check(CheckRequest(line=door)).result.valid
    assert code_of(service.solve, taktline.Line()) == "INVALID_ARGUMENT"
    service.cancel(waiting)
    assert service.submit(door).id


def test_calls_and_jobs_take_turns(serve, searches, door):
    service = serve(capacity=1)
    for seed in (1, 2, 3):
        service.submit(door, options={"seed": seed})
    streams = []
    for seed in (11, 12):
        streams.append(service.stream(door, options={"seed": seed}))
        await_gauge("queue_length", 2 + len(streams))
    seeds = []
    for _ in range(5):
        (search := searches.next()).end(made_up(1))
        seeds.append(search.options["seed"])
    assert seeds == [1, 11, 2, 12, 3]


def test_a_call_leaves_the_queue_with_its_caller_or_its_deadline(serve, door):
    service = serve(capacity=0)
    stream = service.stream(door)
    await_gauge("queue_length", 1)
    stream.cancel()
    await_gauge("queue_length", 0)
    assert code_of(service.stub.Solve, SolveRequest(line=door), 0.3) == "DEADLINE_EXCEEDED"
    await_gauge("queue_length", 0)


def test_searches_share_the_cores_unless_told(serve, searches, door, monkeypatch):
    monkeypatch.setattr("taktline.server.workers.in_process.usable_cores", lambda: 12)
    service, threads = serve(threads=8), []
    for asked in (0, 0, 0, 7):
        service.submit(door, options={"threads": asked})
        threads.append(searches.next().options["threads"])
    assert threads == [8, 6, 4, 7]


def test_open_streams_are_bounded_and_a_dropped_one_makes_room(serve, door):
    service = serve(streams=2)
    job = service.submit(door)
    with Caller(service.address) as other:
        watches = [service.watch(job), other.watch(job)]
        assert all(map(next, watches))
        assert retry_delay(refusal(next, service.watch(job))) > 0
        assert retry_delay(refusal(next, service.stream(door))) > 0
        assert service.get(job).id == job.id
    await_gauge("open_streams", 1)
    assert next(service.watch(job)).job.id == job.id


@pytest.mark.parametrize(
    ("limit", "options", "message"),
    [
        ({"tasks": 3}, {}, "line.tasks: this server takes at most 3 tasks, not 4."),
        ({"stations": 1}, {}, "line.stations: this server takes at most 1 stations, not 2."),
        ({"threads": 2}, {"threads": 3}, "options.threads: this server takes at most 2 threads"),
        ({"seconds": 9.5}, {"time_limit": {"seconds": 10}}, "at most 9.5 seconds, not 10."),
        ({"tasks": 4}, {"current": made_up(9).balance}, "options.current: this server takes"),
    ],
)
def test_a_request_past_a_limit_is_told_the_limit(serve, door, limit, options, message):
    service = serve(**limit)
    for call in (service.solve, service.submit):
        error = refusal(call, door, options=options)
        assert error.code().name == "INVALID_ARGUMENT"
        assert message in error.details()


@pytest.mark.parametrize("threads", [-1, 5000])
def test_the_range_of_threads_is_the_servers_own(serve, door, threads):
    service = serve(threads=8)
    for call in (service.solve, service.submit):
        message = refusal(call, door, options={"threads": threads}).details()
        assert message.endswith((f"from 0 to 8, not {threads}", "at most 8 threads, not 5,000."))


def test_a_check_has_the_limits_too(serve, door):
    request = CheckRequest(line=door, solution=made_up(9))
    assert (
        "solution.balance: this server takes"
        in refusal(serve(tasks=4).stub.Check, request).details()
    )


def test_a_request_at_the_limits_is_taken(serve, door):
    service = serve(tasks=4, stations=2, threads=2, seconds=10)
    assert service.submit(door, options={"threads": 2, "time_limit": {"seconds": 10}}).id


@pytest.mark.parametrize("options", [{}, {"work_limit": 1e6}])
def test_the_longest_time_also_ends_a_search_that_asks_for_none(serve, searches, door, options):
    stream = serve(seconds=0.1).stream(door, options=options)
    search = searches.next()
    if options:
        assert list(stream)[-1].solution.stop_reason == StopReason.STOP_REASON_TIME_LIMIT
    else:
        assert search.options["time_limit"] == pytest.approx(0.1)


@pytest.mark.parametrize("method", ["Solve", "SolveStream"])
def test_a_large_message_is_counted_under_the_code_that_its_caller_gets(serve, method):
    service = serve(message_bytes=10_000)
    labels = {"method": f"LineBalancerService/{method}", "code": "RESOURCE_EXHAUSTED"}
    before = measure("calls_total", **labels)
    assert status_of(service.channel, path_of(method), bytes(10_001))[0] == labels["code"]
    eventually(lambda: measure("calls_total", **labels) == before + 1)


def test_the_largest_plant_fits_the_default_limits(serve, searches, tmp_path):
    (file := tmp_path / "plant.json").write_bytes(lzma.decompress(PLANT.read_bytes()))
    line, service = taktline.read_line(file), serve()
    balance = made_up(len(line.tasks)).balance
    job = service.submit(line, options={"start": balance})
    (search := searches.next()).end(made_up(len(line.tasks)))
    assert search.line == line
    assert service.ended(job).solution.balance == balance


@pytest.mark.parametrize(
    ("text", "size"), [("1000", 1000), ("64k", 65536), ("1.5 GiB", 3 << 29), ("2MB", 2 << 20)]
)
def test_sizes(text, size):
    assert parse_size(text, "max_memory") == size


@pytest.mark.parametrize("text", ["", "0", "-1", "1,5G", "4 gigs", "1e9"])
def test_what_is_no_size(text):
    with pytest.raises(InputError, match="is not a size"):
        parse_size(text, "max_memory")
