"""Why the server does not do what a call asks. A malformed request is an `InputError` instead."""

from taktline.model.errors import TaktlineError


class CallError(TaktlineError):
    """A call that is refused, or has failed. Its text is for the caller."""

    code = "INTERNAL"
    """The name of the status, as gRPC and Connect have it."""
    logged_as = ""
    """What the log says in place of a text that may quote the request, or a job's id."""


class CallerLeftError(CallError):
    """The call was over before its request had arrived."""

    code = "CANCELLED"


class UnauthenticatedError(CallError):
    """The caller's token or certificate is missing or unknown."""

    code = "UNAUTHENTICATED"


class BusyError(CallError):
    """There is no room now, but there will be. Only this error carries a retry delay."""

    code = "RESOURCE_EXHAUSTED"


class RequestTooLargeError(CallError):
    """The request has more bytes than the server takes."""

    code = "RESOURCE_EXHAUSTED"


class StoreError(CallError):
    """The disk is full, or faulty."""

    code = "RESOURCE_EXHAUSTED"


class NoSuchJobError(CallError):
    """The job does not exist or is another's. The words are the same, so nobody learns which."""

    code = "NOT_FOUND"

    def __str__(self) -> str:
        return "there is no job with this id. It may have been deleted, or have expired."


class RequestIdTakenError(CallError):
    """The request id belongs to a job with another line, study, solution or options."""

    code = "ALREADY_EXISTS"
    logged_as = "the request id belongs to a job with another request"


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

    logged_as = "the search failed"
