"""Calls to the HTTP port of a `Service`, with nothing but the standard library."""

import json
from contextlib import closing, contextmanager
from http.client import HTTPConnection, HTTPSConnection

from google.protobuf.json_format import MessageToDict
from serving import PATIENCE


@contextmanager
def posted(service, method, request=b"{}", *, headers=None, more=(), tls=None, verb="POST"):
    """Gives the open connection. `headers` replace the service's token, and `more` are added."""
    if not isinstance(request, bytes):
        request = json.dumps(request, default=MessageToDict).encode()
    headers = {"Content-Type": "application/json"} | dict(
        service.headers if headers is None else headers
    )
    host, port = service.server.http_address
    kind, settings = (HTTPSConnection, {"context": tls}) if tls else (HTTPConnection, {})
    with closing(kind(host, port, timeout=PATIENCE, **settings)) as connection:
        path = f"/taktline.v1.LineBalancerService/{method}"
        connection.request(verb, path, request, headers | dict(more))
        yield connection


def post(*arguments, **settings):
    """The whole response, with its `text` and, if that is one JSON object, its `fields`."""
    with posted(*arguments, **settings) as connection:
        response = connection.getresponse()
        response.text = response.read().decode()
    if response.getheader("Content-Type") == "application/json":
        response.fields = json.loads(response.text)
    return response
