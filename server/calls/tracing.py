"""The headers by which a caller finds its call in the log, and matches the answer to it."""

import re
import uuid

import grpc

REQUEST_ID = "x-request-id"
_FORMS = {
    REQUEST_ID: re.compile(r"[ -~]{1,128}"),
    "traceparent": re.compile(r"[0-9a-f]{2}-[0-9a-f]{32}-[0-9a-f]{16}-[0-9a-f]{2}(-[!-~]{1,64})?"),
}


def trace_headers(context: grpc.ServicerContext) -> dict[str, str]:
    """Those of the call that are well formed. Without a request id, it gets a random one."""
    found = {REQUEST_ID: str(uuid.uuid4())}
    for name, value in context.invocation_metadata():
        if name in _FORMS and isinstance(value, str) and _FORMS[name].fullmatch(value):
            found[name] = value
    return found
