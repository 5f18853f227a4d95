"""An error as the `google.rpc.Status` that its caller gets, over gRPC or HTTP."""

from google.rpc.code_pb2 import Code
from google.rpc.error_details_pb2 import RetryInfo
from google.rpc.status_pb2 import Status

from taktline.model.errors import InputError
from taktline.server.calls.gate import code_of
from taktline.server.errors import BusyError, CallError
from taktline.wire.error_details import MOST_TEXT_BYTES, clipped, invalid_argument

RETRY_SECONDS = 1


def status_for(error: Exception) -> Status:
    """The status for an error, with its faults or the delay after which to try again."""
    if isinstance(error, InputError):
        return invalid_argument(error.faults)
    text = str(error) if isinstance(error, CallError) else f"{type(error).__name__}: {error}"
    status = Status(code=Code.Value(code_of(error)), message=clipped(text, MOST_TEXT_BYTES))
    if isinstance(error, BusyError):
        status.details.add().Pack(RetryInfo(retry_delay={"seconds": RETRY_SECONDS}))
    return status
