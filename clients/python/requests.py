"""The arguments of the calls as requests. What a message cannot carry is an `InputError`."""

import re
import uuid
from collections.abc import Iterable, Mapping
from numbers import Integral
from typing import TypeVar, cast

from taktline.clients.python.job_states import STATES
from taktline.model.errors import Fault, InputError
from taktline.model.options import Keywords, SequenceKeywords
from taktline.model.run_options import rotation_faults, run_options
from taktline.v1.job_pb2 import JobState
from taktline.v1.line_pb2 import Line
from taktline.v1.service_pb2 import (
    CheckRequest,
    ListJobsRequest,
    RotateRequest,
    SequenceRequest,
    SequenceStreamRequest,
    Sequencing,
    SimulateRequest,
    SubmitJobRequest,
)
from taktline.v1.solution_pb2 import Balance, Solution
from taktline.v1.study_pb2 import Study
from taktline.wire.options import duration_of, options_of

PAGE_SIZE = 100

Labels = Mapping[str, str] | None
Given = Solution | Balance | None
States = Iterable[str | JobState.ValueType]
SequenceRequestT = TypeVar("SequenceRequestT", SequenceRequest, SequenceStreamRequest)


def submission(
    line: Line, study: Study | None, request_id: str | None, labels: Labels, keywords: Keywords
) -> SubmitJobRequest:
    """The request for a job. It always has a request id, so sending it twice makes one job."""
    if request_id is None:
        request_id = str(uuid.uuid4())
    return SubmitJobRequest(
        line=line,
        options=options_of(keywords),
        request_id=require_text(request_id, "request_id"),
        labels=_labels(labels),
        study=study,
    )


def sequence_submission(
    line: Line, given: Given, request_id: str | None, labels: Labels, keywords: SequenceKeywords
) -> SubmitJobRequest:
    """The request for a job that searches for a sequence."""
    request = submission(line, None, request_id, labels, cast("Keywords", keywords))
    request.sequence.CopyFrom(Sequencing(solution=_solution(given)))
    return request


def check_request(line: Line, solution: Solution, time_limit: float | None) -> CheckRequest:
    """The request of `Check`."""
    options = options_of({"time_limit": time_limit})
    limit = None if time_limit is None else options.time_limit
    return CheckRequest(line=line, solution=solution, time_limit=limit)


def simulate_request(
    line: Line, given: Given, workpieces: int | None, shift: float | None, seed: int
) -> SimulateRequest:
    """The request of `Simulate`."""
    options = run_options(workpieces, shift, seed)
    return SimulateRequest(line=line, solution=_solution(given), options=options)


def rotate_request(
    line: Line, given: Given, periods: int, time_limit: float | None
) -> RotateRequest:
    """The request of `Rotate`."""
    if faults := rotation_faults(periods, time_limit):
        raise InputError(faults)
    limit = duration_of(time_limit)
    return RotateRequest(line=line, solution=_solution(given), periods=periods, time_limit=limit)


def sequence_request(
    kind: type[SequenceRequestT], line: Line, given: Given, keywords: SequenceKeywords
) -> SequenceRequestT:
    """The request of `Sequence` or of `SequenceStream`."""
    return kind(
        line=line, options=options_of(cast("Keywords", keywords)), solution=_solution(given)
    )


def list_request(labels: Labels, states: States, limit: int | None) -> ListJobsRequest:
    """The request for the first page of jobs."""
    if limit is not None and not (isinstance(limit, Integral) and limit > 0):
        raise InputError([Fault("limit", f"must be a whole number of 1 or more, not {limit!r}")])
    return ListJobsRequest(
        page_size=min(limit or PAGE_SIZE, PAGE_SIZE),
        labels=_labels(labels),
        states=map(_state, [states] if isinstance(states, str | int) else states),
    )


def require_text(text: object, place: str, *, may_be_empty: bool = False) -> str:
    """Returns the text. Raises `InputError` at `place` if a message could not carry it."""
    # Lone surrogates stand for the bytes of an argument that was not UTF-8.
    if not isinstance(text, str) or re.search(r"[\ud800-\udfff]", text):
        raise InputError([Fault(place, f"must be text, not {text!r}")])
    if not (text or may_be_empty):
        raise InputError([Fault(place, "must not be empty")])
    return text


def _solution(given: Given) -> Solution | None:
    if not isinstance(given, Given):
        message = f"must be a Solution or a Balance, not {type(given).__name__}"
        raise InputError([Fault("solution", message)])
    return Solution(balance=given) if isinstance(given, Balance) else given


def _labels(labels: Labels) -> dict[str, str]:
    if not isinstance(labels, Mapping | None):
        raise InputError([Fault("labels", f"must map names to values, not {labels!r}")])
    return {
        require_text(name, "labels"): require_text(value, "labels", may_be_empty=True)
        for name, value in (labels or {}).items()
    }


def _state(state: str | JobState.ValueType) -> JobState.ValueType:
    number = STATES.get(state.lower()) if isinstance(state, str) else state
    if number is None or number not in STATES.values():
        raise InputError([Fault("states", f"must be among {', '.join(STATES)}, not {state!r}")])
    return number
