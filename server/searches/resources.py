"""What the searches of calls and jobs share."""

import threading

from taktline.server.limits import Limits
from taktline.server.searches.queue import Queue
from taktline.server.workers.pool import Pool


class Resources:
    """The workers, their queue, the limits, and the event that says the server is stopping."""

    def __init__(self, pool: Pool, limits: Limits) -> None:
        self.pool = pool
        self.limits = limits
        self.queue = Queue(pool, limits.queue)
        self.stopping = threading.Event()
