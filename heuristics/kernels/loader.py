"""Brings the kernels into this process: from the cache, which a detached process fills."""

import os
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import Any

from numba.core import event

from taktline.heuristics.kernels.cache import CacheFolder
from taktline.heuristics.kernels.cache_root import VARIABLE
from taktline.heuristics.kernels.decorators import INTERPRETED

POLL_SECONDS = 0.05
LONGEST_WAIT_SECONDS = 300.0
"""A compiler that takes longer may be stuck or suspended, so the caller then compiles itself."""
NICENESS = 5
"""A search gets three quarters of a core that it shares, and a busy machine still compiles."""

Stopped = Callable[[], bool]


class KernelLoader:
    """Loads the kernels that the `STEPS` of a module call. Any thread may use it."""

    def __init__(self, module: str, folder: CacheFolder) -> None:
        self._module = module
        self._folder = folder
        self._is_loaded = INTERPRETED
        self._was_complete = False
        """Finding that out reads every file, and a check asks for each of its stations."""
        self._compiler: subprocess.Popen[bytes] | None = None
        self._starting = threading.Lock()
        self._loading = threading.Lock()

    def is_compiled(self) -> bool:
        """Whether `load` would have nothing to wait for."""
        self._was_complete = self._was_complete or self._is_loaded or self._folder.is_complete()
        return self._was_complete

    def start_compiler(self, cores: int, low_priority: bool = False) -> None:
        """Starts a compiler, unless one is running, or none could run or keep its work."""
        # A bundled application's executable is the application, and not Python.
        if not sys.executable or getattr(sys, "frozen", False):
            return
        from taktline.heuristics.kernels.compiler_process import command

        with self._starting, suppress(OSError):
            if self._folder.make_writable() and not self._is_compiling():
                arguments = command(self._module, self._folder, cores)
                self._compiler = _start_detached(arguments, self._folder, low_priority)

    def load(self, stopped: Stopped) -> bool:
        """Waits for a running compiler, and compiles what is then missing. False if stopped."""
        if self._is_loaded:
            return True
        deadline = time.monotonic() + LONGEST_WAIT_SECONDS
        while not self.is_compiled() and self._is_compiling() and time.monotonic() < deadline:
            if stopped():
                return False
            time.sleep(POLL_SECONDS)
        while not self._loading.acquire(timeout=POLL_SECONDS):
            if stopped():
                return False
        try:
            listener = _StopListener(stopped)
            with suppress(_StopCompile), event.install_listener("numba:run_pass", listener):
                self._run_steps()
        finally:
            self._loading.release()
        return self._is_loaded

    def _run_steps(self) -> None:
        if self._is_loaded:
            return
        can_keep = not self._folder.is_complete() and self._folder.make_writable()
        for step in import_module(self._module).STEPS:
            step()
        if can_keep:
            self._folder.mark_complete()
        self._is_loaded = True

    def _is_compiling(self) -> bool:
        from filelock import Timeout

        from taktline.heuristics.kernels.compiler_process import compiler_lock

        if self._compiler and self._compiler.returncode is None:
            return True
        try:
            with compiler_lock(self._folder).acquire(timeout=0):
                return False
        except Timeout:
            return True
        except (OSError, NotImplementedError):  # No permission to write, or a disk without locks.
            return False


class _StopCompile(BaseException):
    """numba would take an `Exception` for an error in the kernel, and try something else."""


class _StopListener(event.Listener):  # type: ignore[misc]
    """Ends this thread's compile between two of numba's passes."""

    def __init__(self, stopped: Stopped) -> None:
        self._stopped = stopped
        self._thread = threading.get_ident()

    def on_start(self, _: object) -> None:
        if threading.get_ident() == self._thread and self._stopped():
            raise _StopCompile

    def on_end(self, _: object) -> None:
        pass


def _start_detached(
    arguments: list[str], folder: CacheFolder, low_priority: bool
) -> subprocess.Popen[bytes]:
    """The process holds none of our pipes, nor our working folder, and our Ctrl-C passes it by."""
    paths = os.pathsep.join(str(Path(path).absolute()) for path in sys.path)
    process = subprocess.Popen(
        arguments,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        cwd=folder.path.anchor,
        env=os.environ | {"PYTHONPATH": paths, VARIABLE: str(folder.path.parent)},
        **_detachment(low_priority),
    )
    threading.Thread(target=process.wait, name="taktline-compiler", daemon=True).start()
    if low_priority and sys.platform != "win32":
        with suppress(OSError):
            niceness = os.getpriority(os.PRIO_PROCESS, 0) + NICENESS
            os.setpriority(os.PRIO_PROCESS, process.pid, niceness)
    return process


def _detachment(low_priority: bool) -> dict[str, Any]:
    if sys.platform == "win32":
        # A hidden console of its own. With none at all, each of its children would open a window.
        flags = subprocess.CREATE_NO_WINDOW | subprocess.CREATE_NEW_PROCESS_GROUP
        return {"creationflags": flags | subprocess.BELOW_NORMAL_PRIORITY_CLASS * low_priority}
    # Not a session of its own: Linux can share the cores equally among sessions, however nice.
    return {"process_group": 0}
