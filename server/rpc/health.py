"""The standard health service. The library's own would keep its watches open through a drain."""

from collections.abc import Iterator

import grpc
from grpc_health.v1.health_pb2 import HealthCheckRequest, HealthCheckResponse
from grpc_health.v1.health_pb2_grpc import HealthServicer

from taktline.server.errors import CallError, StoppingError
from taktline.server.monitoring.health import SERVICE, Health


class _NoSuchServiceError(CallError):
    code = "NOT_FOUND"


class HealthService(HealthServicer):
    """Says SERVING while nothing is in the way."""

    def __init__(self, health: Health) -> None:
        self._health = health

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
        context.add_callback(self._health.wake)
        told = None
        while context.is_active():
            with self._health.changed:
                answer = self._status_of(request.service)
                if answer == told:
                    if self._health.has_stopped:
                        raise StoppingError
                    if context.is_active():
                        self._health.changed.wait()
                    continue
            yield (told := answer)

    def _status_of(self, service: str) -> HealthCheckResponse:
        if service not in ("", SERVICE):
            return HealthCheckResponse(status="SERVICE_UNKNOWN")
        return HealthCheckResponse(status="NOT_SERVING" if self._health.obstacles else "SERVING")
