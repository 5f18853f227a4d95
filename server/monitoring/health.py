"""The standard health service. The library's own would keep its watches open through a drain."""

import threading
from collections.abc import Iterator
from enum import StrEnum

import grpc
from grpc_health.v1.health_pb2 import HealthCheckRequest, HealthCheckResponse
from grpc_health.v1.health_pb2_grpc import HealthServicer

from taktline.server.errors import CallError, StoppingError
from taktline.v1 import service_pb2

SERVICE = service_pb2.DESCRIPTOR.services_by_name["LineBalancerService"].full_name


class Obstacle(StrEnum):
    """What keeps a server from saying SERVING."""

    STARTING = "the workers are not warm yet"
    STORE = "the job store cannot be written"
    STOPPING = "the server is stopping"


class _NoSuchServiceError(CallError):
    code = "NOT_FOUND"


class Health(HealthServicer):
    """Says SERVING while nothing is in the way."""

    def __init__(self) -> None:
        self._obstacles = frozenset({Obstacle.STARTING})
        self._stopping = False
        self._changed = threading.Condition()

    @property
    def obstacles(self) -> list[Obstacle]:
        """Why the server should get no calls; nothing if it should."""
        return sorted(self._obstacles)

    def report(self, obstacle: Obstacle, is_present: bool) -> None:
        """Notes that an obstacle has come or gone."""
        with self._changed:
            others = self._obstacles - {obstacle}
            self._obstacles = others | {obstacle} if is_present else others
            self._changed.notify_all()

    def stop(self) -> None:
        """Turns the status to NOT_SERVING for good, and ends the watches."""
        with self._changed:
            self._stopping = True
            self.report(Obstacle.STOPPING, True)

    def Check(  # noqa: N802
        self, request: HealthCheckRequest, context: grpc.ServicerContext
    ) -> HealthCheckResponse:
        answer = self._status_of(request.service)
        if answer.status == HealthCheckResponse.SERVICE_UNKNOWN:
            raise _NoSuchServiceError(f"this server offers only {SERVICE}.")
        return answer

    def Watch(  # noqa: N802
        self, request: HealthCheckRequest, context: grpc.ServicerContext
    ) -> Iterator[HealthCheckResponse]:
        context.add_callback(self._wake)
        told = None
        while context.is_active():
            with self._changed:
                answer = self._status_of(request.service)
                if answer == told:
                    if self._stopping:
                        raise StoppingError
                    if context.is_active():
                        self._changed.wait()
                    continue
            yield (told := answer)

    def _status_of(self, service: str) -> HealthCheckResponse:
        if service not in ("", SERVICE):
            return HealthCheckResponse(status=HealthCheckResponse.SERVICE_UNKNOWN)
        if not self._obstacles:
            return HealthCheckResponse(status=HealthCheckResponse.SERVING)
        return HealthCheckResponse(status=HealthCheckResponse.NOT_SERVING)

    def _wake(self) -> None:
        with self._changed:
            self._changed.notify_all()
