"""Another installation of Taktline, such as the last release, as a solver to compare with."""

import multiprocessing
import subprocess
from pathlib import Path

from benchmarks.records import RunRecord
from benchmarks.timing import RunRequest

CHECKOUT = Path(__file__).resolve().parents[1]


class Release:
    """One warm process of that installation, which all its runs are forked from."""

    def __init__(self, python: Path) -> None:
        """Waits for its imports and its kernels. Raises ValueError if it cannot run."""
        self._connection, theirs = multiprocessing.Pipe()
        with theirs:
            self._process = subprocess.Popen(
                [python.absolute(), "-m", "benchmarks.release_process", str(theirs.fileno())],
                cwd=CHECKOUT,
                pass_fds=[theirs.fileno()],
            )
        try:
            self._connection.recv()
        except EOFError:
            raise ValueError(
                f"--release: {python} ended with exit code {self._process.wait()}. "
                "It must be the interpreter of an environment in which Taktline is installed."
            ) from None

    def timed(self, request: RunRequest) -> RunRecord:
        """Has it make one run."""
        try:
            self._connection.send(request)
            run: RunRecord = self._connection.recv()
        except (EOFError, ConnectionError):
            failure = f"its process has ended with exit code {self._process.wait()}"
            return RunRecord(request.settings, errors=[failure])
        return run
