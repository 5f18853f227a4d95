"""How much a server takes on. The command's help reads the defaults, so this loads little."""

import re
from dataclasses import dataclass

from taktline.model.errors import Fault, InputError

MIB = 1 << 20
MOST_CHECK_SECONDS = 60.0
"""A check runs in the server itself, where it keeps others waiting and cannot be killed."""
_UNITS = {"": 1, "k": 1 << 10, "m": MIB, "g": 1 << 30, "t": 1 << 40}


@dataclass(frozen=True)
class Limits:
    """The largest requests and the most load that a server accepts."""

    queue: int = 256
    """The most solves and jobs that may wait for a worker."""
    streams: int = 512
    message_bytes: int = 64 * MIB
    values: int = 4_000_000
    """The most numbers, texts and messages in a request. Each takes more memory than bytes."""
    memory_bytes: int = 4096 * MIB
    """The most resident memory of each worker process."""
    tasks: int = 200_000
    stations: int = 20_000
    seconds: float = 86_400
    threads: int = 64
    keep_days: float = 30
    """The days from the end of a job until it is deleted."""

    @property
    def assignments(self) -> int:
        """The most assignments of a balance, which may have tasks that the line no longer has."""
        return 2 * self.tasks

    @property
    def check_seconds(self) -> float:
        """The longest time limit of a check."""
        return min(self.seconds, MOST_CHECK_SECONDS)


def parse_size(text: str, place: str) -> int:
    """The bytes in "4GiB", "512M" or "1000". Every unit is a power of 1,024."""
    match = re.fullmatch(r"([0-9]{1,15}(?:\.[0-9]+)?) ?(?:([kmgt])(?:i?b)?|b)?", text.lower())
    size = int(float(match[1]) * _UNITS[match[2] or ""]) if match else 0
    if size < 1:
        message = f'"{text}" is not a size. Give bytes, or a number with KiB, MiB or GiB.'
        raise InputError([Fault(place, message)])
    return size


def size_in_words(size: int) -> str:
    """A number of bytes for a message, such as "4,096 MiB"."""
    return f"{size // MIB:,} MiB" if size >= MIB else f"{size:,} bytes"
