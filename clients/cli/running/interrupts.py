"""Ctrl-C and SIGTERM as a request to finish up."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager

_SIGNAL_NAMES = ("SIGINT", "SIGTERM", "SIGBREAK")
"""The last is Ctrl-Break, which only Windows has."""


@contextmanager
def stop_request() -> Iterator[threading.Event]:
    """An event that the first signal sets. A second signal ends the process at once.

    The main thread must not wait on the event: the handler would find its lock taken.
    """
    requested = threading.Event()
    numbers = [getattr(signal, name) for name in _SIGNAL_NAMES if hasattr(signal, name)]

    def request(*_: object) -> None:
        for number in numbers:
            signal.signal(number, signal.SIG_DFL)
        requested.set()

    before = {number: signal.signal(number, request) for number in numbers}
    try:
        yield requested
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
