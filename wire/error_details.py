"""Faults as the `google.rpc.BadRequest` of an INVALID_ARGUMENT status, and back."""

from collections.abc import Iterable, Sequence
from typing import NoReturn, cast

import grpc
from google.protobuf.message import DecodeError, Message
from google.rpc import code_pb2, status_pb2
from google.rpc.error_details_pb2 import BadRequest

from taktline.model.errors import Fault

DETAILS_KEY = "grpc-status-details-bin"
INCOMPLETE = "MORE_FAULTS"
"""The reason of a last violation, which says that not all could be sent."""

# A client with default settings may drop trailers above 8 KiB, and report RESOURCE_EXHAUSTED in
# their place. The details grow by a third as base64, and the summary up to threefold as escapes.
MOST_DETAIL_BYTES = 4000
MOST_SUMMARY_BYTES = 300
MOST_TEXT_BYTES = 1000


def invalid_argument(faults: Sequence[Fault]) -> status_pb2.Status:
    """The status with as many of the faults as fit."""
    summary = clipped(str(faults[0]), MOST_SUMMARY_BYTES)
    if len(faults) > 1:
        summary += f" ({len(faults):,} faults in all; see the status details.)"
    status = status_pb2.Status(code=code_pb2.INVALID_ARGUMENT, message=summary)
    status.details.add().Pack(_bad_request(faults))
    return status


def abort(
    context: grpc.ServicerContext,
    status: status_pb2.Status,
    trailers: Iterable[tuple[str, str]] = (),
) -> NoReturn:
    """Ends the call with the status, its details, and any other trailers."""
    details = [(DETAILS_KEY, status.SerializeToString())] if status.details else []
    context.set_trailing_metadata((*trailers, *details))
    context.abort(grpc.StatusCode[code_pb2.Code.Name(status.code)], status.message)


def unpack_detail(error: grpc.RpcError, detail: Message) -> bool:
    """Fills in the detail of its kind, if the status has one."""
    # The trailers are pairs, which have named fields only outside asyncio.
    trailers = dict(cast("Iterable[tuple[str, bytes]]", error.trailing_metadata() or ()))
    try:
        status = status_pb2.Status.FromString(trailers.get(DETAILS_KEY, b""))
        return any(packed.Unpack(detail) for packed in status.details)
    except DecodeError:
        return False


def _bad_request(faults: Sequence[Fault]) -> BadRequest:
    request = BadRequest()
    violations = request.field_violations
    sent = []
    for fault in faults:
        place, message = (clipped(text, MOST_TEXT_BYTES) for text in fault)
        violations.add(field=place, description=message)
        if request.ByteSize() > MOST_DETAIL_BYTES:
            del violations[-1]
            break
        sent.append(Fault(place, message))
    if sent != list(faults):
        note = f"a status has no room for more: it shows {len(sent)} of {len(faults):,} faults."
        violations.add(reason=INCOMPLETE, description=note)
    return request


def clipped(text: str, most_bytes: int) -> str:
    """The text, cut to so many bytes of UTF-8 and marked with "..." if it is longer."""
    data = text.encode(errors="backslashreplace")  # JSON can carry half of a character.
    return data[:most_bytes].decode(errors="ignore") + ("..." if len(data) > most_bytes else "")
