"""The process that fills the kernels' cache. It holds the lock, and starts one more for each core.

Its arguments are a module with `STEPS`, the cache folder, the number of cores, and its own number.
"""

import faulthandler
import itertools
import os
import signal
import subprocess
import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from importlib import import_module
from pathlib import Path

from filelock import BaseFileLock, FileLock, Timeout
from numba.core.bytecode import FunctionIdentity

from taktline.heuristics.kernels.cache import CacheFolder, cache_folder

LOCK_SECONDS = 2
"""Whoever only looks whether the lock is free holds it for a moment. Longer means a compiler."""
LIFETIME_SECONDS = 1800
"""Nobody watches this process, so it ends itself if it hangs."""


def compiler_lock(folder: CacheFolder) -> BaseFileLock:
    """The compiler's lock, which the system releases however its holder ends."""
    return FileLock(folder.path / "lock")


def command(module: str, folder: CacheFolder, cores: int, number: int = 0) -> list[str]:
    """The command that starts this process."""
    # Without -P, a file in the working folder could stand in for a module.
    program = [sys.executable, "-P", "-m", __spec__.name]
    return [*program, module, str(folder.path), str(cores), str(number)]


def main(module: str, path: Path, cores: int, number: int) -> None:
    """Fills the cache, unless another process is at it, or the caller loads another folder."""
    signal.signal(signal.SIGTERM, signal.SIG_DFL)  # A server's worker passes on that it ignores it.
    faulthandler.dump_traceback_later(LIFETIME_SECONDS, exit=True)
    # numba tells functions of one name apart by this count, and all end up in one process.
    FunctionIdentity._unique_ids = itertools.count(os.getpid() << 20)
    folder = cache_folder()
    if folder.path != path or not path.is_dir():
        return
    if number:
        _run(import_module(module).STEPS[number::cores], folder)
        return
    with suppress(Timeout), compiler_lock(folder).acquire(LOCK_SECONDS):
        if not folder.is_complete():
            _compile_all(module, folder, cores)


def _compile_all(module: str, folder: CacheFolder, cores: int) -> None:
    steps = import_module(module).STEPS
    cores = min(cores, len(steps))
    others = [subprocess.Popen(command(module, folder, cores, each)) for each in range(1, cores)]
    _run(steps[::cores], folder)
    for other in others:
        other.wait()
    _run(steps, folder)  # This loads what the others made, and makes up for one that failed.
    folder.mark_complete()


def _run(steps: Sequence[Callable[[], None]], folder: CacheFolder) -> None:
    for step in steps:
        if folder.path.is_dir():
            step()


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]), int(sys.argv[3]), int(sys.argv[4]))
