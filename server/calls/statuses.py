"""An error as the status that its caller gets, and as the reason that the log gives."""

import re

from google.rpc.code_pb2 import Code
from google.rpc.error_details_pb2 import RetryInfo
from google.rpc.status_pb2 import Status

from taktline.model.errors import InputError
from taktline.model.wording import counted
from taktline.server.errors import BusyError, CallError, SearchFailedError
from taktline.wire.error_details import MOST_TEXT_BYTES, clipped, invalid_argument

RETRY_SECONDS = 1
MOST_LOGGED_PLACES = 5
_FIELD_PATH = re.compile(r"[a-z_]+(\[[0-9]+\]|\.[a-z_]+)*")
"""It ends before the key of a map, which is in quotes and is the caller's own text."""


def code_of(error: Exception) -> str:
    """The name of the gRPC status."""
    if isinstance(error, InputError):
        return "INVALID_ARGUMENT"
    return error.code if isinstance(error, CallError) else "INTERNAL"


def status_of(error: Exception) -> Status:
    """With any faults, or the delay after which to try again, as its details."""
    if isinstance(error, InputError):
        return invalid_argument(error.faults)
    text = str(error) if isinstance(error, CallError) else f"{type(error).__name__}: {error}"
    status = Status(code=Code.Value(code_of(error)), message=clipped(text, MOST_TEXT_BYTES))
    if isinstance(error, BusyError):
        status.details.add().Pack(RetryInfo(retry_delay={"seconds": RETRY_SECONDS}))
    return status


def reason_for(error: InputError | CallError) -> str:
    """In words that quote nothing of the request: of its faults, only the fields are named."""
    if isinstance(error, CallError):
        return "the search failed" if isinstance(error, SearchFailedError) else str(error)
    places = (_FIELD_PATH.match(fault.place) for fault in error.faults[:MOST_LOGGED_PLACES])
    fields = ", ".join(dict.fromkeys(place[0] if place else "the request" for place in places))
    return f"{counted(len(error.faults), 'fault')}, in {fields}"
