"""The service's calls as JSON over HTTP, in the unary form of the Connect protocol.

A stream answers with one row of JSON for each response, which curl and any language can read.
The library `connectrpc` would bring a second protobuf runtime and an HTTP client for little gain.
"""

import asyncio
import json
import math
import re
import threading
from base64 import b64encode
from collections.abc import AsyncGenerator, AsyncIterator, Iterator
from concurrent.futures import Executor
from contextlib import ExitStack, aclosing, contextmanager, nullcontext, suppress
from contextvars import copy_context
from functools import partial

from google.protobuf.json_format import MessageToDict
from google.protobuf.message_factory import GetMessageClass
from google.rpc.code_pb2 import Code
from starlette.datastructures import Headers
from starlette.requests import ClientDisconnect, Request
from starlette.responses import Response
from starlette.routing import Route
from starlette.types import Receive, Scope, Send

from taktline.formats.json.reader import read_message
from taktline.model.errors import Fault, InputError
from taktline.server.calls import validation
from taktline.server.calls.call import Call
from taktline.server.calls.service import METHODS, Service
from taktline.server.errors import BusyError, CallerLeftError, CallError, RequestTooLargeError
from taktline.server.http.probes import CHALLENGE
from taktline.server.limits import size_in_words
from taktline.server.monitoring.health import SERVICE
from taktline.server.security.access import Caller
from taktline.server.statuses import RETRY_SECONDS, status_for
from taktline.wire.address import Address

UPLOAD_SECONDS = 300
"""A caller has so long to send its request."""

_HTTP_STATUSES = {
    "invalid_argument": 400,
    "unauthenticated": 401,
    "permission_denied": 403,
    "not_found": 404,
    "already_exists": 409,
    "resource_exhausted": 429,
    "canceled": 499,
    "internal": 500,
    "unavailable": 503,
    "deadline_exceeded": 504,
}


class _HttpError(CallError):
    """A refusal that only HTTP has, with a status of its own."""

    def __init__(self, http_status: int, code: str, text: str) -> None:
        super().__init__(text)
        self.http_status, self.code = http_status, code


class JsonCalls:
    """The ASGI application that answers `POST /taktline.v1.LineBalancerService/METHOD`.

    With `is_local`, a request's `Host` must be this machine. The service blocks, so it runs on
    the `threads`, of which each open call needs one.
    """

    def __init__(self, service: Service, threads: Executor, *, is_local: bool) -> None:
        self.route = Route(f"/{SERVICE}/{{method}}", self, methods=["POST"])
        self._service, self._threads, self._is_local = service, threads, is_local
        self._one_large_request = threading.Lock()

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        request = Request(scope, receive)
        if not (method := METHODS.get(request.path_params["method"])):
            unknown = _HttpError(404, "UNIMPLEMENTED", f"the calls are {', '.join(METHODS)}.")
            await _refusal(unknown, {})(scope, receive, send)
            return
        timeout = request.headers.get("connect-timeout-ms", "")
        seconds = int(timeout) / 1000 if re.fullmatch(r"[0-9]{1,10}", timeout) else math.inf
        name, peer = f"LineBalancerService/{method.name}", str(Address(*scope["client"]))
        call = Call(name, request.headers, peer, request.state.holder, seconds)
        async with aclosing(self._rows(request, call, seconds)) as rows:
            try:
                first = await anext(rows)
                if method.server_streaming:
                    await _stream(first, rows, call, send)
                    return
                await anext(rows, None)  # This lets the call end in the log.
                response = Response(first, 200, call.trace, "application/json")
            except Exception as error:
                response = _refusal(error, call.trace)
        await response(scope, receive, send)

    async def _rows(
        self, request: Request, call: Call, seconds: float
    ) -> AsyncGenerator[bytes, None]:
        """Yields the JSON of each response. The call ends with its connection or its timeout."""
        loop = asyncio.get_running_loop()
        until = loop.time() + seconds
        is_stream = METHODS[call.name].server_streaming
        with ExitStack() as held:
            held.callback(call.end)
            held.enter_context(_timeout_explained(call))
            caller = held.enter_context(self._service.gate.admitted(call, is_stream=is_stream))
            self._require_a_program(request)
            if "connect-timeout-ms" in request.headers and seconds == math.inf:
                raise InputError([Fault("", "Connect-Timeout-Ms must have 1 to 10 digits.")])
            body = await self._body(request, min(until, loop.time() + UPLOAD_SECONDS))
            held.callback(asyncio.create_task(_end_with_caller(request, call, until)).cancel)
            rows, context = self._answers(call, caller, body), copy_context()
            next_row = partial(context.run, lambda: next(rows, b""))
            while row := await loop.run_in_executor(self._threads, next_row):
                if not call.is_open():
                    break
                yield row
            if not call.is_open():
                raise CallerLeftError("the call was cut off.")

    def _require_a_program(self, request: Request) -> None:
        """Refuses what a web page can make a browser send.

        A page can post a form anywhere, but not as JSON. It can point its own host name at this
        machine, but `Host` then shows that name. And a browser names the page in `Origin`.
        """
        headers = request.headers
        if "origin" in headers:
            raise _HttpError(403, "PERMISSION_DENIED", "web pages may not call this server.")
        host = re.sub(r":[0-9]*\Z", "", headers.get("host", "")).strip("[]")
        if self._is_local and not Address(host, 0).is_loopback:
            advice = "the Host header must be localhost or a loopback address."
            raise _HttpError(403, "PERMISSION_DENIED", advice)
        kind = headers.get("content-type", "").partition(";")[0].strip().lower()
        if kind != "application/json" or headers.get("content-encoding", "identity") != "identity":
            advice = "send plain JSON, with `Content-Type: application/json`."
            raise _HttpError(415, "INVALID_ARGUMENT", advice)

    async def _body(self, request: Request, until: float) -> bytearray:
        body, most = bytearray(), self._service.limits.message_bytes
        try:
            async with asyncio.timeout_at(until):
                async for chunk in request.stream():
                    body += chunk
                    if len(body) > most:
                        raise RequestTooLargeError(
                            f"the request is larger than {size_in_words(most)}."
                        )
        except (ClientDisconnect, TimeoutError):
            raise CallerLeftError("the request did not arrive whole.") from None
        return body

    def _answers(self, call: Call, caller: Caller, body: bytearray) -> Iterator[bytes]:
        """The request goes to the service in binary form, and so meets all the checks of gRPC's."""
        most = self._service.limits.values
        if sum(map(body.count, b",[{")) > most:
            message = f"this server takes at most {most:,} values in a request, and there are more."
            raise InputError([Fault("", message)])
        try:
            text = body.decode("utf-8-sig") or "{}"
        except UnicodeDecodeError as error:
            raise InputError([Fault("", f"byte {error.start + 1:,} is not UTF-8.")]) from None
        kind = GetMessageClass(METHODS[call.name].input_type)
        with self._one_large_request if len(body) > validation.LARGE_BYTES else nullcontext():
            request, faults = read_message(kind, text)
        validation.refuse_any(faults)
        for answer in self._service.answers(call, caller, request.SerializeToString()):
            fields = MessageToDict(
                answer, preserving_proto_field_name=True, always_print_fields_with_no_presence=True
            )
            yield _row(fields)


async def _end_with_caller(request: Request, call: Call, until: float) -> None:
    """After a request's body, all that can be received is the end of its connection."""
    with suppress(TimeoutError):
        async with asyncio.timeout_at(until if until < math.inf else None):
            await request.receive()
    call.end()


def _row(fields: object) -> bytes:
    return f"{json.dumps(fields)}\n".encode()


async def _stream(first: bytes, rows: AsyncIterator[bytes], call: Call, send: Send) -> None:
    """Sends each row as it comes. The status has gone by then, so an error is the last row."""
    headers = Headers(call.trace | {"content-type": "application/x-ndjson"})
    await send({"type": "http.response.start", "status": 200, "headers": headers.raw})
    row = first
    try:
        while row:
            await send({"type": "http.response.body", "body": row, "more_body": True})
            row = await anext(rows, b"")
    except Exception as error:
        row = _row({"error": _error_fields(error)})
    await send({"type": "http.response.body", "body": row})


@contextmanager
def _timeout_explained(call: Call) -> Iterator[None]:
    """A gRPC client notices its own deadline. An HTTP client has to be told."""
    try:
        yield
    except CallerLeftError:
        if call.is_past_deadline:
            raise _HttpError(504, "DEADLINE_EXCEEDED", "the call's timeout has passed.") from None
        raise


def _refusal(error: Exception, trace: dict[str, str]) -> Response:
    fields = _error_fields(error)
    status = getattr(error, "http_status", None) or _HTTP_STATUSES[str(fields["code"])]
    headers = trace | CHALLENGE if status == 401 else dict(trace)
    if isinstance(error, BusyError):
        headers["Retry-After"] = str(RETRY_SECONDS)
    return Response(_row(fields), status, headers, "application/json")


def _error_fields(error: Exception) -> dict[str, object]:
    """The error as Connect has it. Each detail comes in binary form, and as JSON under `debug`."""
    status, details = status_for(error), []
    for detail in status.details:
        debug = MessageToDict(detail, preserving_proto_field_name=True)
        del debug["@type"]
        value = b64encode(detail.value).decode().rstrip("=")
        details.append({"type": detail.TypeName(), "value": value, "debug": debug})
    code = Code.Name(status.code).lower().replace("cancelled", "canceled")
    return {"code": code, "message": status.message, "details": details}
