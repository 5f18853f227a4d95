"""Requests are counted before they are decoded. The service benchmark has the time and memory."""

import random

import pytest
from google.protobuf.message import DecodeError
from serving import PATIENCE, refusal

from benchmarks.service.long_lists import list_fields
from benchmarks.service.raw_calls import HEALTH, UNKNOWN_FIELD, path_of, status_of
from taktline import InputError, Line, Task
from taktline.server.calls.counting import RequestCounter
from taktline.server.limits import Limits
from taktline.v1.service_pb2 import SolveRequest

BEFORE_DECODING = ", and there are more."
"""A list that has been decoded is refused with its length."""


def outcome(service, request, method="SubmitJob"):
    return status_of(service.channel, path_of(method), request)


def test_every_list_of_every_request_is_counted(serve):
    service, fields = serve(values=1000), list_fields()
    assert {"line.orders", "line.setups", "options.then", "labels"} < {each.name for each in fields}
    for each in fields:
        code, message = outcome(service, each.request(8000), each.method)
        assert (code, message.endswith(BEFORE_DECODING)) == ("INVALID_ARGUMENT", True), each.name


def test_a_list_past_its_own_limit_is_named_even_if_it_comes_in_pieces(serve):
    """A message that is given twice is merged, and its lists are joined."""
    piece = SolveRequest(line=Line(tasks=[Task(id="x" * 500)] * 30)).SerializeToString()
    service = serve(tasks=60)
    assert outcome(service, piece * 2)[1].startswith("line.cycle_time: ")
    assert outcome(service, piece * 3)[1] == (
        f"line.tasks: this server takes at most 60 entries in a list here{BEFORE_DECODING}"
    )


@pytest.mark.parametrize("most", [1000, 3500])
@pytest.mark.parametrize("sizes", [[0], [0, 9, 125], [9] * 1500 + [126]], ids=len)
def test_the_count_refuses_one_entry_too_many_and_no_fewer(most, sizes):
    """With an id of 126 characters, the length of a task takes two bytes."""
    counter = RequestCounter(Limits(tasks=most))
    tasks = [Task(id="x" * sizes[row % len(sizes)]) for row in range(most + 1)]
    full, over = (
        SolveRequest(line=Line(tasks=tasks[:count], name="x" * 20_000)).SerializeToString()
        for count in (most, most + 1)
    )
    counter.require_within_limits(SolveRequest.DESCRIPTOR, full)
    with pytest.raises(InputError, match=f"line.tasks: this server takes at most {most:,} "):
        counter.require_within_limits(SolveRequest.DESCRIPTOR, over)


@pytest.mark.parametrize(
    "content",
    [
        SolveRequest(line=Line(tasks=[Task(tools=["a", "b"])] * 400)).SerializeToString(),
        UNKNOWN_FIELD * 1001,
    ],
    ids=["short lists", "unknown fields"],
)
def test_values_count_wherever_they_are(serve, content):
    assert "at most 1,000 values in a request" in outcome(serve(values=1000), content)[1]


def test_a_request_with_just_as_many_values_as_allowed_is_taken(serve):
    """The line, its cycle, and a task with its id and its duration."""
    line = Line(cycle_time=5, tasks=[Task(id="a", duration=1)])
    with serve(values=5) as service:
        assert service.submit(line).id
    assert "at most 4 values" in refusal(serve(values=4).submit, line).details()


def test_validation_stops_before_the_faults_fill_the_memory(serve, monkeypatch):
    monkeypatch.setattr("taktline.model.validation.MOST_FAULTS", 20)
    line = Line(cycle_time=5, tasks=[Task(id="a", duration=1, predecessors=map(str, range(99)))])
    assert refusal(serve().submit, line).details() == (
        "line: there are over 20 faults. These are the first. "
        "(21 faults in all; see the status details.)"
    )


def test_the_count_refuses_no_bytes_that_can_be_decoded_and_crashes_on_none(door):
    whole = SolveRequest(line=door, options={"then": [1, 2], "seed": -1}).SerializeToString()
    counter, draw, outcomes = RequestCounter(Limits(values=100)), random.Random(0), set()
    for _ in range(2000):
        data = bytearray(whole)
        data[draw.randrange(len(data))] = draw.randrange(256)
        try:
            counter.require_within_limits(SolveRequest.DESCRIPTOR, bytes(data))
            outcomes.add("passed")
        except (DecodeError, InputError):
            outcomes.add("refused")
            with pytest.raises(DecodeError):
                SolveRequest.FromString(bytes(data))
    assert outcomes == {"passed", "refused"}


def test_a_health_call_needs_no_token_and_so_must_be_small(serve):
    error = refusal(serve().channel.unary_unary(HEALTH), UNKNOWN_FIELD * 10_000, PATIENCE)
    assert error.code().name == "RESOURCE_EXHAUSTED"
