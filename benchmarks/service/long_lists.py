"""Requests within the limit on bytes that would take gigabytes to decode."""

import resource
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from typing import NamedTuple

import psutil
from google.protobuf.descriptor import Descriptor, FieldDescriptor

from benchmarks.service.environment import TrialEnvironment
from benchmarks.service.lines import ten_tasks
from benchmarks.service.raw_calls import HEALTH, SERVICE, UNKNOWN_FIELD, path_of, status_of
from benchmarks.service.result import TrialResult
from taktline import Line, Task

REQUEST_BYTES = 60 << 20
TARGET_SECONDS = 1.0
TARGET_MB = 500
PAUSE_SECONDS = 0.02
"""The pause between looks at the server's health and memory."""
IN_SHORT_FORM = ("line.tasks", "line.tasks.predecessors")


class ListField(NamedTuple):
    """A repeated field, and the way to it from the request of a method."""

    method: str
    path: Sequence[FieldDescriptor]

    @property
    def name(self) -> str:
        """The field's path, such as "line.tasks.tools"."""
        return ".".join(field.name for field in self.path)

    def request(self, size: int) -> bytes:
        """A request of about so many bytes, nearly all of them empty entries of this list."""
        *outer, own = self.path
        if own.type in (own.TYPE_MESSAGE, own.TYPE_STRING):
            empty = _holding(own, b"")
            return _within(outer, empty * (size // len(empty)))
        return _within(self.path, bytes(size))


def list_fields() -> list[ListField]:
    """Each repeated field that any request can hold, by the first way that leads to it."""
    found: dict[str, ListField] = {}
    for method in SERVICE.methods:
        for path in _paths_to_lists(method.input_type):
            found.setdefault(path[-1].full_name, ListField(method.name, path))
    return list(found.values())


def long_lists(env: TrialEnvironment, result: TrialResult) -> None:
    """Checks that each is refused soon and in little memory, while health is answered."""
    server = psutil.Process(env.server.program.pid)
    calls, probes = env.channel(env.server), env.channel(env.server)
    seconds, health_seconds, megabytes = {}, [], []
    with ThreadPoolExecutor(1) as sender, _memory_cap(server):
        for what, method, request in _requests(env.short):
            began = time.monotonic()
            call = sender.submit(status_of, calls, path_of(method), request)
            while not call.done():
                asked = time.monotonic()
                result.require(status_of(probes, HEALTH, b"")[0] == "OK", "health had no answer")
                health_seconds.append(time.monotonic() - asked)
                megabytes.append(server.memory_info().rss / 1e6)
                wait([call], PAUSE_SECONDS)
            seconds[what] = time.monotonic() - began
            code, message = call.result()
            is_refused = code == "INVALID_ARGUMENT" and "this server takes at most" in message
            result.require(is_refused, f"{what} gave {code}: {message[:100]}")

    slowest = max(seconds, key=seconds.__getitem__)
    result.figures += [
        f"{len(seconds)} requests of {REQUEST_BYTES >> 20} MiB",
        f"line.tasks {seconds['line.tasks']:.2f} s, slowest {seconds[slowest]:.2f} s, {slowest}",
        f"the server at most {max(megabytes):.0f} MB",
        f"health within {max(health_seconds):.2f} s",
    ]
    result.aim(seconds[slowest] <= TARGET_SECONDS, f"a refusal took over {TARGET_SECONDS:.0f} s")
    result.aim(max(health_seconds) <= TARGET_SECONDS, "health had to wait")
    result.aim(max(megabytes) <= TARGET_MB, f"the server took over {TARGET_MB} MB")
    served = env.client(env.server, retry_for=0).solve(ten_tasks())
    result.require(served.workers, "the server did not go on")


def _requests(short: bool) -> Iterator[tuple[str, str, bytes]]:
    for each in list_fields():
        if not short or each.name in IN_SHORT_FORM:
            yield each.name, each.method, each.request(REQUEST_BYTES)
    if short:
        return
    # No one list of these is too long.
    line = SERVICE.methods_by_name["Solve"].input_type.fields_by_name["line"]
    task = Line(tasks=[Task(tools=[""] * 1000)]).SerializeToString()
    for what, part in (("many short lists", task), ("unknown fields", UNKNOWN_FIELD)):
        yield what, "Solve", _holding(line, part * (REQUEST_BYTES // len(part)))


@contextmanager
def _memory_cap(server: psutil.Process) -> Iterator[None]:
    """On Linux, the server cannot allocate more than the target beyond what it has."""
    if not hasattr(server, "rlimit"):
        yield
        return
    soft, hard = server.rlimit(resource.RLIMIT_DATA)
    server.rlimit(resource.RLIMIT_DATA, (server.memory_info().data + TARGET_MB * 10**6, hard))
    try:
        yield
    finally:
        server.rlimit(resource.RLIMIT_DATA, (soft, hard))


def _paths_to_lists(kind: Descriptor) -> Iterator[list[FieldDescriptor]]:
    for field in kind.fields:
        if field.is_repeated:
            yield [field]
        if field.message_type:
            yield from ([field, *rest] for rest in _paths_to_lists(field.message_type))


def _within(path: Sequence[FieldDescriptor], content: bytes) -> bytes:
    for field in reversed(path):
        content = _holding(field, content)
    return content


def _holding(field: FieldDescriptor, content: bytes) -> bytes:
    """The field on the wire. Built as a message, the request would take the gigabytes here."""
    return _varint(field.number << 3 | 2) + _varint(len(content)) + content


def _varint(number: int) -> bytes:
    return bytes([number]) if number < 128 else bytes([number & 127 | 128]) + _varint(number >> 7)
