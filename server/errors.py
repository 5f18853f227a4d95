"""Why the server does not do what a call asks. A malformed request is an `InputError` instead."""

from taktline.model.errors import TaktlineError


class CallError(TaktlineError):
    """Its text is for the caller and the log, so it quotes nothing of the request."""

    code = "INTERNAL"
    """The name of the gRPC status."""


class UnauthenticatedError(CallError):
    """The caller's token or certificate is missing or unknown."""

    code = "UNAUTHENTICATED"


class BusyError(CallError):
    """There is no room now, but there will be. Only this error carries a retry delay."""

    code = "RESOURCE_EXHAUSTED"


class TooLargeError(CallError):
    """The request has more bytes than the server takes."""

    code = "RESOURCE_EXHAUSTED"


class StoreError(CallError):
    """The disk is full, or faulty."""

    code = "RESOURCE_EXHAUSTED"


class NoSuchJobError(CallError):
    """Another's job gets the same words, so that nobody learns that it exists."""

    code = "NOT_FOUND"

    def __str__(self) -> str:
        return "there is no job with this id. It may have been deleted, or have expired."


class RequestIdTakenError(CallError):
    """The request id belongs to a job with another line, study, solution or options."""

    code = "ALREADY_EXISTS"


class QueueTimeoutError(CallError):
    """The call got no worker before its deadline, or got one too late to find anything."""

    code = "DEADLINE_EXCEEDED"


class StoppingError(CallError):
    """The server is shutting down."""

    code = "UNAVAILABLE"

    def __str__(self) -> str:
        return "the server is stopping. Its jobs carry on when it is back."


class SearchFailedError(CallError):
    """The search raised an exception, or lost too many workers. Its text may quote the line."""
