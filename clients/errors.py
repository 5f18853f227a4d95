"""What can go wrong between a client and its server."""

from taktline.model.errors import TaktlineError


class ServerError(TaktlineError):
    """The server could not be reached, went away, or refused the call.

    `code` is the name of the gRPC status, such as "UNAVAILABLE".
    """

    def __init__(self, message: str, code: str) -> None:
        super().__init__(message, code)
        self.code = code

    def __str__(self) -> str:
        return str(self.args[0])
