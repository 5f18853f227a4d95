"""Keeps the kernels' machine code on disk.

numba's own cache misses a change in another file, refuses a folder that it cannot write to, and
trusts what it reads: a damaged file raises an error, or is run.
"""

import hashlib
import pickle
import sys
import uuid
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import llvmlite
import numba
import numpy as np
from llvmlite.binding import get_host_cpu_name, get_process_triple
from numba.core.caching import NullCache
from numba.core.codegen import get_host_cpu_features
from numba.core.compiler import CompileResult
from numba.core.runtime import rtsys
from numba.core.serialize import dumps

from taktline import heuristics, model
from taktline.heuristics.kernels.cache_root import CONTENTS, cache_root

SOURCE_FOLDERS = [Path(package.__path__[0]) for package in (heuristics, model)]
"""numba freezes constants and the fields of named tuples into the machine code, so both count."""
_CHECKSUM_BYTES = hashlib.sha256().digest_size


class CacheFolder:
    """Files that begin with their checksum, so that a damaged one counts as missing."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._used: set[str] = set()

    def read(self, name: str) -> bytes | None:
        """The file's content, or None if it is missing, unreadable or damaged."""
        try:
            data = (self.path / name).read_bytes()
        except OSError:
            return None
        checksum, content = data[:_CHECKSUM_BYTES], data[_CHECKSUM_BYTES:]
        return content if checksum == _checksum(name, content) else None

    def write(self, name: str, content: bytes) -> None:
        """Replaces the file in one step, or leaves it if the folder is read-only, full or gone."""
        unfinished = self.path / f"{uuid.uuid4().hex[:16]}.tmp"
        try:
            unfinished.write_bytes(_checksum(name, content) + content)
            unfinished.replace(self.path / name)
        except OSError:
            with suppress(OSError):
                unfinished.unlink()

    def make_writable(self) -> bool:
        """Creates the folder if need be. Says whether this process can write to it."""
        try:
            self.path.mkdir(parents=True, exist_ok=True)
            # `tempfile` would go on trying other names on Windows, where access is denied.
            (probe := self.path / f"{uuid.uuid4().hex[:16]}.tmp").touch()
            probe.unlink()
        except OSError:
            return False
        return True

    def note_use(self, name: str) -> None:
        """Counts the file among those that a complete folder has."""
        self._used.add(name)

    def mark_complete(self) -> None:
        """Lists the files that this process has used, which must by now be all that there are."""
        self.write(CONTENTS, " ".join(sorted(self._used)).encode())

    def is_complete(self) -> bool:
        """Whether all kernels can be loaded, with none to compile."""
        names = self.read(CONTENTS)
        return bool(names and all(map(self.read, names.decode().split())))


class KernelCache(NullCache):  # type: ignore[misc]
    """What numba asks for one kernel's machine code. Each signature has a file."""

    def __init__(self, folder: CacheFolder, kernel: str) -> None:
        self._folder = folder
        self._kernel = kernel

    def load_overload(self, signature: Any, context: Any) -> Any:
        """The kernel's machine code, or None, which makes numba compile it."""
        name = self._file_name(signature)
        self._folder.note_use(name)
        if (content := self._folder.read(name)) is None:
            return None
        # numba's own cache imports all that it could compile here, which takes longer than loading.
        rtsys.initialize(context)
        return CompileResult._rebuild(context, *pickle.loads(content))

    def save_overload(self, signature: Any, compiled: Any) -> None:
        """Saves the machine code, unless it holds addresses that only this process can use."""
        if not compiled.library.has_dynamic_globals:
            self._folder.write(self._file_name(signature), dumps(compiled._reduce()))

    def _file_name(self, signature: Any) -> str:
        return f"{_short_hash(self._kernel, signature)}.kernel"


@cache
def cache_folder() -> CacheFolder:
    """The folder for this source code, these libraries and this processor. It may not exist yet."""
    return CacheFolder(cache_root() / cache_key(SOURCE_FOLDERS))


def cache_key(folders: list[Path]) -> str:
    """A hash of all that the machine code depends on, if its source is in the folders."""
    config = numba.config
    return _short_hash(
        [file.read_bytes() for folder in folders for file in sorted(folder.rglob("*.py"))],
        (sys.version, numba.__version__, llvmlite.__version__, np.__version__),
        (get_process_triple(), config.CPU_NAME or get_host_cpu_name()),
        get_host_cpu_features() if config.CPU_FEATURES is None else config.CPU_FEATURES,
        (int(config.OPT), config.BOUNDSCHECK),
    )


def _short_hash(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:16]


def _checksum(name: str, content: bytes) -> bytes:
    return hashlib.sha256(name.encode() + content).digest()
