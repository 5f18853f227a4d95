"""What the searches of calls and jobs share."""

import math
import threading

from taktline.model.options import Keywords
from taktline.server.limits import Limits
from taktline.server.searches.queue import Queue
from taktline.server.searches.waiting import Ticket
from taktline.server.workers.pool import Pool
from taktline.v1.service_pb2 import SolveOptions
from taktline.wire.options import keywords_of, seconds_allowed


class Resources:
    """The workers, their queue, the limits, and the event that says the server is stopping."""

    def __init__(self, pool: Pool, spare: Pool | None, limits: Limits) -> None:
        self.pool = pool
        self.spare = spare
        """The spare pool takes short calls while the other is busy."""
        self.limits = limits
        self.queue = Queue(pool, spare.capacity if spare else 0, limits.queue)
        self.stopping = threading.Event()

    @property
    def pools(self) -> list[Pool]:
        """The pool, and any spare one."""
        return [self.pool, self.spare] if self.spare else [self.pool]

    def pool_for(self, ticket: Ticket) -> Pool:
        """The pool in which the ticket has its turn."""
        return self.spare if self.spare and ticket.is_on_spare else self.pool

    def keywords(self, options: SolveOptions, ticket: Ticket) -> Keywords:
        """The keywords of a search, with the server's choice where the caller made none."""
        keywords = keywords_of(options)
        keywords["threads"] = min(options.threads or ticket.threads, self.limits.threads)
        if self.limits.seconds < seconds_allowed(keywords) < math.inf:
            keywords["time_limit"] = self.limits.seconds
        return keywords
