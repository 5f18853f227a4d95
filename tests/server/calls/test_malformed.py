"""Every call refuses a malformed request with a clear status, and the server goes on."""

import math

import taktline
from benchmarks.service.raw_calls import SERVICE, UNKNOWN_FIELD, path_of, status_of
from taktline import Line, Station, Task
from taktline.v1.service_pb2 import GetJobRequest, ListJobsRequest, SolveRequest

EVERY = [method.name for method in SERVICE.methods]
SEARCHES = ["Solve", "SolveStream", "SubmitJob"]
"""Their requests all begin with a line and options, so the same bytes do for each."""
TASK = Task(id="a", duration=1)
BAD_LINES = [
    Line(),
    Line(cycle_time=1, tasks=[Task(id="a", duration=math.nan)]),
    Line(cycle_time=1, tasks=[Task(id="a", duration=1, predecessors=["a"])]),
    Line(cycle_time=1, tasks=[TASK] * 11),
    Line(cycle_time=1, tasks=[TASK], stations=[Station()] * 11),
]
BAD_OPTIONS = [
    {"time_limit": {"seconds": -1}},
    {"time_limit": {"seconds": 10**9}},
    {"threads": 10**6},
]


def test_each_malformed_request_is_refused_with_its_cause(serve, door):
    def expect(code, methods, request):
        data = request if isinstance(request, bytes) else request.SerializeToString()
        for method in methods:
            given, message = status_of(service.channel, path_of(method), data)
            assert (given, bool(message)) == (code, True), (method, data[:100])

    service = serve(taktline.solve, tasks=10, stations=10, message_bytes=200_000)
    for data in (b"\xff" * 100, UNKNOWN_FIELD):
        expect("INVALID_ARGUMENT", EVERY, data)
    for line in BAD_LINES:
        expect("INVALID_ARGUMENT", [*SEARCHES, "Check"], SolveRequest(line=line))
    for options in BAD_OPTIONS:
        expect("INVALID_ARGUMENT", SEARCHES, SolveRequest(line=door, options=options))
    expect("INVALID_ARGUMENT", ["ListJobs"], ListJobsRequest(page_token="?"))
    expect("RESOURCE_EXHAUSTED", [*SEARCHES, "Check"], SolveRequest(line={"name": "x" * 200_000}))
    by_id = ["GetJob", "WatchJob", "CancelJob", "DeleteJob"]
    expect("NOT_FOUND", by_id, GetJobRequest(id="x" * 100_000))
    assert (service.solve(door).workers, service.ids()) == (2, [])
