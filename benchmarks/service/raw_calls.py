"""Calls made of plain bytes, with none of a client's checks or retries."""

from collections.abc import Sequence

import grpc

from benchmarks.service.processes import HANG_SECONDS
from taktline.v1 import service_pb2

SERVICE = service_pb2.DESCRIPTOR.services_by_name["LineBalancerService"]
HEALTH = "/grpc.health.v1.Health/Check"
UNKNOWN_FIELD = b"\xf8\x07\x01"
"""Field 127, with the value 1."""


def path_of(method: str) -> str:
    """The gRPC path of one of the service's methods."""
    return f"/{SERVICE.full_name}/{method}"


def status_of(
    channel: grpc.Channel, path: str, request: bytes, headers: Sequence[tuple[str, str]] = ()
) -> tuple[str, str]:
    """The code's name, and the message. On the wire, any call can be taken for a stream."""
    call: grpc.UnaryStreamMultiCallable[bytes, bytes] = channel.unary_stream(path)
    try:
        list(call(request, HANG_SECONDS, tuple(headers)))
    except grpc.RpcError as error:
        return error.code().name, error.details() or ""
    return "OK", ""
