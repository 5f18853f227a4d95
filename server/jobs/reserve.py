"""Room that is set aside on the store's disk. SQLite needs some even to delete a job."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from taktline.server.limits import MIB

FILE_NAME = "reserve"
MOST_BYTES = 32 * MIB
STEPS = 32
"""The reserve grows by steps, so that it takes what there is where there is not enough."""


class Reserve:
    """A file that only takes up room: 32 MiB, or a quarter of a very small disk."""

    def __init__(self, folder: Path) -> None:
        self._path = folder / FILE_NAME
        self.size = min(MOST_BYTES, shutil.disk_usage(folder).total // 4)
        self._refill()

    def has_beside_it(self, size: int) -> bool:
        """Whether the disk has room for the whole reserve, and for so many bytes more."""
        with suppress(OSError):
            return self._refill() and shutil.disk_usage(self._path.parent).free >= size
        return False

    @contextmanager
    def lent(self, share: float) -> Iterator[None]:
        """Frees up to this share of the reserve, and afterwards takes back what it can."""
        with suppress(OSError):
            os.truncate(self._path, min(self._path.stat().st_size, int(self.size * (1 - share))))
        try:
            yield
        finally:
            self._refill()

    def close(self) -> None:
        """Gives the room back."""
        with suppress(OSError):
            self._path.unlink()

    def _refill(self) -> bool:
        """Grows the reserve as far as the disk allows, and says whether it is whole."""
        with suppress(OSError), open(self._path, "r+b", buffering=0, opener=_for_owner) as file:
            while (held := os.fstat(file.fileno()).st_size) < self.size:
                step = min(self.size // STEPS, self.size - held)
                try:
                    os.posix_fallocate(file.fileno(), held, step)
                except (AttributeError, OSError):  # macOS lacks it, and so do some file systems.
                    os.pwrite(file.fileno(), bytes(step), held)
            return True
        return False


def _for_owner(path: str, flags: int) -> int:
    return os.open(path, flags | os.O_CREAT, 0o600)
