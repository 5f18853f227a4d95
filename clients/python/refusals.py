"""A failed call as the error that the same input raises in-process, or else as a `ServerError`."""

import re

import grpc
from google.protobuf.message import Message
from google.rpc.error_details_pb2 import BadRequest, RetryInfo

from taktline.clients.python.connection import TOKEN_VARIABLE, Connection
from taktline.clients.python.errors import ServerError
from taktline.model.errors import Fault, InputError
from taktline.model.validation import validate
from taktline.v1.line_pb2 import Line
from taktline.wire.error_details import INCOMPLETE, unpack_detail

_CAUSES = {
    grpc.StatusCode.DEADLINE_EXCEEDED: "did not answer in time.",
    grpc.StatusCode.UNIMPLEMENTED: "does not know this call. Is it an up-to-date Taktline?",
    grpc.StatusCode.CANCELLED: "was cut off before it answered.",
    grpc.StatusCode.NOT_FOUND: "has no such job of yours.",
    grpc.StatusCode.UNKNOWN: "failed.",
    grpc.StatusCode.INTERNAL: "failed.",
}


def translate(
    error: grpc.RpcError, connection: Connection, request: Message
) -> InputError | ServerError:
    """The error to raise for a failed call, with its cause and what to do."""
    code, refusal, advice = error.code(), BadRequest(), RetryInfo()
    unpack_detail(error, refusal)
    if code is grpc.StatusCode.INVALID_ARGUMENT and (violations := refusal.field_violations):
        faults = [Fault(violation.field, violation.description) for violation in violations]
        if violations[-1].reason == INCOMPLETE:
            faults = _completed(faults, request)
        return InputError(map(_as_in_process, faults))
    delay = advice.retry_delay.ToNanoseconds() / 1e9 if unpack_detail(error, advice) else None
    cause = _cause(code, connection)
    if delay is not None:
        cause = f"is busy. Try again in {delay:.3g} s."
    message = f"the server at {connection.address} {cause} ({code.name}: {error.details()})"
    return ServerError(message, code.name, delay)


def _cause(code: grpc.StatusCode, connection: Connection) -> str:
    if code is grpc.StatusCode.UNAVAILABLE:
        # A server that dislikes the handshake just hangs up, so the causes cannot be told apart.
        if connection.has_answered:
            return "cannot be reached, or went away. Is it running?"
        if connection.credentials:
            return "cannot be reached. Is it running with TLS, and do the certificates fit?"
        return "cannot be reached, or went away. Is it running? Does it need TLS?"
    if code is grpc.StatusCode.UNAUTHENTICATED:
        return (
            "does not accept the token."
            if connection.token
            else f"needs a token in {TOKEN_VARIABLE}."
        )
    return _CAUSES.get(code, "refused the call.")


def _completed(faults: list[Fault], request: Message) -> list[Fault]:
    """What had no room in the status can be found here just as well."""
    line: Line | None = getattr(request, "line", None)
    if line is None or not any(fault.place.startswith("line") for fault in faults):
        return faults
    # A line's own fields come first, so the server has said by now whether it misses these.
    places = {fault.place for fault in faults}
    try:
        validate(line, needs_cycle="line.cycle_time" in places, needs_tasks="line.tasks" in places)
    except InputError as found:
        return [*(f for f in faults[:-1] if not f.place.startswith("line")), *found.faults]
    return faults


def _as_in_process(fault: Fault) -> Fault:
    return Fault(re.sub(r"^(line|options)(\.|$)|^sequence\.", "", fault.place), fault.message)
