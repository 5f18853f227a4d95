"""Times of a search, as messages."""

from time import monotonic

from google.protobuf.duration_pb2 import Duration


def since(began: float, moment: float | None = None) -> Duration:
    """The time from `began` to the moment, or to now."""
    seconds, nanos = divmod(int(((moment or monotonic()) - began) * 1e9), 10**9)
    return Duration(seconds=seconds, nanos=nanos)
