"""Refuses a request that is malformed, or more than this server takes."""

import re
import threading
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace
from operator import mul

from google.protobuf.message import Message

from taktline.model.errors import Fault, InputError
from taktline.model.options import Keywords, Options
from taktline.model.orders.book import quantity
from taktline.model.valid_line import ValidLine
from taktline.model.validation import unknown_fields
from taktline.model.validation.orders import MOST_CARS, MOST_ORDERS
from taktline.server.limits import MIB, Limits, size_in_words
from taktline.solver.checking.completion import is_complete
from taktline.solver.request.sequence import review_for_sequence
from taktline.solver.request.validation import request_faults
from taktline.solver.studies.cases import study_cases
from taktline.solver.studies.validation import study_faults
from taktline.v1.line_pb2 import Line
from taktline.v1.service_pb2 import (
    CheckRequest,
    RotateRequest,
    SequenceRequest,
    SequenceStreamRequest,
    Sequencing,
    SimulateRequest,
    SolveRequest,
    SolveStreamRequest,
    SubmitJobRequest,
)
from taktline.v1.solution_pb2 import Balance, Solution
from taktline.wire.options import keywords_of, option_faults, solve_only_faults, time_limit_of

LARGE_BYTES = 100_000
"""A line of this size takes more than a few hundredths of a second to validate."""
MOST_STUDY_ASSIGNMENTS = 2_000_000
"""The most tasks times cases of a study, whose balances are stored and sent as one message."""
MOST_SEQUENCE_BYTES = 32 * MIB
"""The most bytes of all sequences in one result. Each has an order's id once for each workpiece."""
MOST_LAUNCHES = 2 * MOST_CARS
"""The most workpieces in a given sequence, which may be that of another order book."""
MOST_SEARCHES = 2
"""So many checks may search at once for missing times and workers. Each can take a core."""

SearchRequest = (
    SolveRequest | SolveStreamRequest | SequenceRequest | SequenceStreamRequest | SubmitJobRequest
)

BalanceRequest = CheckRequest | SimulateRequest | RotateRequest
"""These are answered in the server itself."""

_one_large_line = threading.Lock()
searches_in_server = threading.Semaphore(MOST_SEARCHES)


def one_at_a_time(message: Message) -> AbstractContextManager[object]:
    """Large lines are read one at a time. Together they would be no faster, and slow all calls."""
    return _one_large_line if message.ByteSize() > LARGE_BYTES else nullcontext()


def turn_to_check(request: Message, balance: Balance) -> AbstractContextManager[object]:
    """The lock to hold while the balance of a request is checked in the server itself."""
    return one_at_a_time(request) if is_complete(balance) else searches_in_server


def sequencing_of(request: SearchRequest) -> Sequencing | None:
    """What a request for a sequence gives, or None if it is for something else."""
    if isinstance(request, SequenceRequest | SequenceStreamRequest):
        return Sequencing(solution=request.solution if request.HasField("solution") else None)
    if isinstance(request, SubmitJobRequest) and request.HasField("sequence"):
        return request.sequence
    return None


def answer_entries(line: Line) -> int:
    """The number of tasks and workpieces that a solution lists. The line may be malformed."""
    return len(line.tasks) + sum(_quantities(line))


def refuse_any(faults: Iterable[Fault]) -> None:
    """Raises an `InputError` with the faults, if there are any."""
    # The line's can be thousands, and must not crowd the few others out of the status.
    if found := sorted(dict.fromkeys(faults), key=lambda fault: fault.place.startswith("line")):
        raise InputError(found)


def limit_faults(limits: Limits, request: SearchRequest | BalanceRequest) -> Iterator[Fault]:
    """Yields a fault for each limit that the request passes. This is quick on any line."""
    amounts: list[tuple[str, float, float, str]] = [
        ("line.tasks", len(request.line.tasks), limits.tasks, "tasks"),
        ("line.stations", len(request.line.stations), limits.stations, "stations"),
    ]
    balances = {}
    if not isinstance(request, SolveRequest | SolveStreamRequest):
        place, solution = _given_solution(request)
        balances[f"{place}.balance"] = solution.balance
        launches = len(solution.sequence.orders)
        amounts.append((f"{place}.sequence.orders", launches, MOST_LAUNCHES, "workpieces"))
    if isinstance(request, CheckRequest | RotateRequest):
        amounts.append(("time_limit", time_limit_of(request) or 0, limits.check_seconds, "seconds"))
    elif not isinstance(request, SimulateRequest):
        options = request.options
        balances |= {"options.start": options.start, "options.current": options.current}
        seconds = time_limit_of(options) or 0
        amounts.append(("options.threads", options.threads, limits.threads, "threads"))
        amounts.append(("options.time_limit", seconds, limits.seconds, "seconds"))
    for place, balance in balances.items():
        amounts.append((place, len(balance.assignments), limits.assignments, "assignments"))
    for place, amount, most, unit in amounts:
        if amount > most:
            message = f"this server takes at most {most:,.12g} {unit}, not {amount:,.12g}."
            yield Fault(place, message)
    if (size := _sequence_bytes(request.line)) > MOST_SEQUENCE_BYTES:
        yield Fault(
            "line.orders",
            f"their sequence would take {size:,} bytes, but this server sends at most "
            f"{size_in_words(MOST_SEQUENCE_BYTES)}. Give the orders shorter ids.",
        )


def quick_faults(limits: Limits, request: SearchRequest | CheckRequest) -> list[Fault]:
    """The unknown fields and bad options, which can be seen without validating the line."""
    if isinstance(request, CheckRequest):
        return [*unknown_fields(request), *option_faults({"time_limit": time_limit_of(request)})]
    # On a server, 0 is allowed and the most is the server's own.
    threads = f"must be from 0 to {limits.threads}, not {request.options.threads}"
    of_options = [
        Fault("threads", threads) if fault.place == "threads" else fault
        for fault in option_faults(keywords_of(request.options))
    ]
    if sequencing_of(request) is not None:
        of_options = solve_only_faults(request.options) or of_options
    return [*unknown_fields(request), *within("options", of_options)]


def search_faults(request: SearchRequest) -> list[Fault]:
    """Validates the line, with the options of a solve or the balance of a sequence."""
    if (sequencing := sequencing_of(request)) is None:
        with one_at_a_time(request.line):
            options = _options_but_threads(request)
            of_line, of_options = request_faults(request.line, options)
        return within("line", of_line) + within("options", of_options)
    given = sequencing.solution if sequencing.HasField("solution") else None
    try:
        with turn_to_check(request, sequencing.solution.balance):
            review_for_sequence(request.line, given)
    except InputError as error:
        return list(with_request_paths(request, error.faults))
    return []


def job_faults(request: SubmitJobRequest) -> list[Fault]:
    """Validates the line, the options and any study or balance of a job."""
    line, study = request.line, request.study
    if not request.HasField("study"):
        return search_faults(request)
    if request.HasField("sequence"):
        return [Fault("sequence", "a job is a study or a sequence, and cannot be both.")]
    options = _options_but_threads(request)
    with one_at_a_time(line):
        if faults := study_faults(line, study, options):
            return faults
        cases = len(study_cases(ValidLine(line), study))
    most = MOST_STUDY_ASSIGNMENTS // len(line.tasks)
    if "overload" in options.aims(line):
        most = min(most, MOST_SEQUENCE_BYTES // _sequence_bytes(line))
    message = f"a study of this line may have at most {most:,} cases, not {cases:,}."
    return [Fault("study", message)] if cases > most else []


def within(part: str, faults: Iterable[Fault]) -> list[Fault]:
    """The faults, with their places prefixed by a field of the request."""
    return [Fault(f"{part}.{place}" if place else part, message) for place, message in faults]


def with_request_paths(request: Message, faults: Iterable[Fault]) -> Iterator[Fault]:
    """The faults that `solve` or `sequence` raises, with their paths from the request."""
    for fault in faults:
        field = re.split(r"\W", fault.place)[0]
        if field != "solution":
            yield from within("options" if field in Keywords.__annotations__ else "line", [fault])
        elif isinstance(request, SubmitJobRequest):
            yield from within("sequence", [fault])
        else:
            yield fault


def _options_but_threads(request: SearchRequest) -> Options:
    """Any fault of the threads is among the `quick_faults`, in this server's words."""
    return replace(Options(**keywords_of(request.options)), threads=None)


def _given_solution(
    request: BalanceRequest | SequenceRequest | SequenceStreamRequest | SubmitJobRequest,
) -> tuple[str, Solution]:
    if isinstance(request, SubmitJobRequest):
        return "sequence.solution", request.sequence.solution
    return "solution", request.solution


def _sequence_bytes(line: Line) -> int:
    quantities = _quantities(line)
    sizes = (len(order.id.encode()) + 2 for order in line.orders)  # With its tag and its length.
    return sum(map(mul, quantities, sizes))


def _quantities(line: Line) -> list[int]:
    """The orders' quantities, or none if validation will refuse the book for its size."""
    if len(line.orders) > MOST_ORDERS:
        return []
    quantities = [max(quantity(order), 0) for order in line.orders]
    return quantities if sum(quantities) <= MOST_CARS else []
