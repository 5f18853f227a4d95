"""The process in which SCIP runs: one request comes in, and reports go out."""

import os
import pickle
import sys
import traceback
from threading import Thread

from taktline.exact.mip.search import FAILED_EXIT, OUT_OF_MEMORY_EXIT, ScipReport
from taktline.exact.mip.variables import TooLargeError


def main() -> None:
    """Leaves by `os._exit`, so that its pipes stay open until the exit code is settled."""
    # Whatever the solver prints must not get among the reports.
    outbox = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())

    def tell(report: ScipReport) -> None:
        pickle.dump(report, outbox)
        outbox.flush()

    try:
        # Before the thread starts: on Windows, loading a library can wait for a read of stdin.
        from taktline.exact.mip.scip import solve_with_scip

        request = pickle.load(sys.stdin.buffer)
        Thread(target=_end_with_parent, daemon=True).start()
        solve_with_scip(request, tell)
    except TooLargeError:
        pass
    except MemoryError:
        os._exit(OUT_OF_MEMORY_EXIT)
    except Exception:
        traceback.print_exc()
        sys.stderr.flush()
        os._exit(FAILED_EXIT)
    os._exit(0)


def _end_with_parent() -> None:
    """Ends this process with its parent, whose end of the pipe closes however it dies."""
    os.read(sys.stdin.fileno(), 1)
    os._exit(0)


if __name__ == "__main__":
    main()
