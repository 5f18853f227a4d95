"""What can go wrong between a client and its server."""

from taktline.model.errors import TaktlineError


class ServerError(TaktlineError):
    """The server could not be reached, went away, or refused the call.

    `code` is the name of the gRPC status, such as "UNAVAILABLE". `retry_after` is the seconds that
    a busy server asked the caller to wait, and otherwise None.
    """

    def __init__(self, message: str, code: str, retry_after: float | None = None) -> None:
        super().__init__(message, code, retry_after)
        self.code = code
        self.retry_after = retry_after

    def __str__(self) -> str:
        return str(self.args[0])
