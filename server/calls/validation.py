"""Refuses a request that is malformed, or more than this server takes."""

import re
import threading
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, nullcontext

from google.protobuf.message import Message

from taktline.model.errors import Fault, InputError
from taktline.model.options import Keywords, Options
from taktline.model.valid_line import ValidLine
from taktline.model.validation import unknown_fields
from taktline.server.limits import Limits
from taktline.solver.request.validation import request_faults
from taktline.solver.studies.cases import study_cases
from taktline.solver.studies.validation import study_faults
from taktline.v1.line_pb2 import Line
from taktline.v1.service_pb2 import (
    CheckRequest,
    SolveOptions,
    SolveRequest,
    SolveStreamRequest,
    SubmitJobRequest,
)
from taktline.wire.options import keywords_of, option_faults

LARGE_BYTES = 100_000
"""Of a line that takes the interpreter more than a few hundredths of a second to validate."""
MOST_STUDY_ASSIGNMENTS = 2_000_000
"""Tasks times cases. The balances of all cases are stored, and sent, as one message."""

LineRequest = SolveRequest | SolveStreamRequest | SubmitJobRequest | CheckRequest

_one_large_line = threading.Lock()


def one_at_a_time(message: Message) -> AbstractContextManager[object]:
    """Large lines are read one at a time. Together they would be no faster, and slow all calls."""
    return _one_large_line if message.ByteSize() > LARGE_BYTES else nullcontext()


def refuse_any(faults: Iterable[Fault]) -> None:
    """Raises an `InputError` with the faults, if there are any."""
    # The line's can be thousands, and must not crowd the few others out of the status.
    if found := sorted(dict.fromkeys(faults), key=lambda fault: fault.place.startswith("line")):
        raise InputError(found)


def limit_faults(limits: Limits, request: LineRequest) -> Iterator[Fault]:
    """Where the request is past the server's limits. Quick, whatever the size of the line."""
    amounts: list[tuple[str, float, float, str]] = [
        ("line.tasks", len(request.line.tasks), limits.tasks, "tasks"),
        ("line.stations", len(request.line.stations), limits.stations, "stations"),
    ]
    if isinstance(request, CheckRequest):
        balances = {"solution.balance": request.solution.balance}
    else:
        options = request.options
        balances = {"options.start": options.start, "options.current": options.current}
        seconds = options.time_limit.ToNanoseconds() / 1e9
        amounts.append(("options.threads", options.threads, limits.threads, "threads"))
        amounts.append(("options.time_limit", seconds, limits.seconds, "seconds"))
    for place, balance in balances.items():
        amounts.append((place, len(balance.assignments), limits.assignments, "assignments"))
    for place, amount, most, unit in amounts:
        if amount > most:
            message = f"this server takes at most {most:,.12g} {unit}, not {amount:,.12g}."
            yield Fault(place, message)


def quick_faults(request: Message, options: SolveOptions) -> list[Fault]:
    """The unknown fields and bad options, which can be seen without validating the line."""
    return [*unknown_fields(request), *within("options", option_faults(keywords_of(options)))]


def solve_faults(line: Line, options: SolveOptions) -> list[Fault]:
    """Validates the line and the options of a solve."""
    with one_at_a_time(line):
        of_line, of_options = request_faults(line, Options(**keywords_of(options)))
    return within("line", of_line) + within("options", of_options)


def job_faults(request: SubmitJobRequest) -> list[Fault]:
    """Validates the line, the options and any study of a job."""
    line, study = request.line, request.study
    if not request.HasField("study"):
        return solve_faults(line, request.options)
    with one_at_a_time(line):
        if faults := study_faults(line, study, Options(**keywords_of(request.options))):
            return faults
        cases, most = (
            len(study_cases(ValidLine(line), study)),
            MOST_STUDY_ASSIGNMENTS // len(line.tasks),
        )
    message = f"a study of this line may have at most {most:,} cases, not {cases:,}."
    return [Fault("study", message)] if cases > most else []


def within(part: str, faults: Iterable[Fault]) -> list[Fault]:
    """The faults, with their places prefixed by a field of the request."""
    return [Fault(f"{part}.{place}" if place else part, message) for place, message in faults]


def with_request_paths(faults: Iterable[Fault]) -> Iterator[Fault]:
    """The faults that `solve` raises, with their paths from the request."""
    for fault in faults:
        is_option = re.split(r"\W", fault.place)[0] in Keywords.__annotations__
        yield from within("options" if is_option else "line", [fault])
