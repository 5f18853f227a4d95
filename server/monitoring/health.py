"""The standard health service. The library's own would keep its watches open through a drain."""

import threading
from collections.abc import Iterator

import grpc
from grpc_health.v1.health_pb2 import HealthCheckRequest, HealthCheckResponse
from grpc_health.v1.health_pb2_grpc import HealthServicer

from taktline.server.errors import CallError, StoppingError
from taktline.v1 import service_pb2

SERVICE = service_pb2.DESCRIPTOR.services_by_name["LineBalancerService"].full_name


class _NoSuchServiceError(CallError):
    code = "NOT_FOUND"


class Health(HealthServicer):
    """Says SERVING from when the workers are warm until the server stops."""

    def __init__(self) -> None:
        self._serving = self._stopping = False
        self._changed = threading.Condition()

    def serve(self) -> None:
        """Turns the status to SERVING."""
        self._serving = True
        self._wake()

    def stop(self) -> None:
        """Turns the status to NOT_SERVING for good, and ends the watches."""
        self._stopping = True
        self._wake()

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
        if self._serving and not self._stopping:
            return HealthCheckResponse(status=HealthCheckResponse.SERVING)
        return HealthCheckResponse(status=HealthCheckResponse.NOT_SERVING)

    def _wake(self) -> None:
        with self._changed:
            self._changed.notify_all()
