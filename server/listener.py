"""Puts the service on a port, and takes it off again."""

import socket
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Self

import grpc

from taktline.model.errors import Fault, InputError
from taktline.server.address import Address
from taktline.server.servicer import Servicer
from taktline.server.transport import SERVER_OPTIONS
from taktline.v1.service_pb2_grpc import add_LineBalancerServiceServicer_to_server
from taktline.v1.solution_pb2 import Solution

MOST_CALLS = 64
"""One more is refused with RESOURCE_EXHAUSTED, which is kinder than waiting unseen."""
GRACE_SECONDS = 5.0
"""For open calls to send their best when the server stops."""


class Server:
    """Listens from its creation until the end of its `with` block."""

    def __init__(self, address: Address, solve: Callable[..., Solution]) -> None:
        self._stopping = threading.Event()
        self._threads = ThreadPoolExecutor(MOST_CALLS, thread_name_prefix="call")
        self._server = grpc.server(
            self._threads, options=SERVER_OPTIONS, maximum_concurrent_rpcs=MOST_CALLS
        )
        add_LineBalancerServiceServicer_to_server(Servicer(solve, self._stopping), self._server)
        try:
            self.address = address._replace(port=self._server.add_insecure_port(str(address)))
            """With the port that the system chose, if 0 was asked for."""
        except RuntimeError:
            message = f"cannot listen on {address}: {_obstacle(address)}."
            raise InputError([Fault("listen", message)]) from None
        self._server.start()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        stopped = self._server.stop(GRACE_SECONDS)
        self._stopping.set()
        stopped.wait()
        self._threads.shutdown()


def _obstacle(address: Address) -> str:
    """gRPC does not say why it could not bind, so ask the system."""
    family = socket.AF_INET6 if ":" in address.host else socket.AF_INET
    try:
        with socket.socket(family) as probe:
            probe.bind(address)
    except OSError as error:
        return str(error.strerror).lower()
    except (UnicodeError, TypeError):
        return "that is not a host name"
    return "the system refused"
