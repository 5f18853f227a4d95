"""The process in which SCIP runs: one request comes in, and news goes out."""

import os
import pickle
import sys
from contextlib import suppress
from threading import Thread

from taktline.exact.integer_search import News
from taktline.exact.integer_variables import TooLargeError
from taktline.exact.scip import solve_with_scip


def main() -> None:
    # Whatever the solver prints must not get among the news.
    outbox = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())

    def tell(news: News) -> None:
        pickle.dump(news, outbox)
        outbox.flush()

    request = pickle.load(sys.stdin.buffer)
    Thread(target=_end_with_parent, daemon=True).start()
    with suppress(TooLargeError):
        solve_with_scip(request, tell)


def _end_with_parent() -> None:
    """Its end of the pipe closes however it dies."""
    os.read(sys.stdin.fileno(), 1)
    os._exit(0)


if __name__ == "__main__":
    main()
