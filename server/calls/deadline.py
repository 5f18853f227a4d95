"""Fits a search inside the deadline of its call."""

import time
from typing import NamedTuple, Self

from taktline.model.options import Keywords
from taktline.wire.options import seconds_allowed

SENDING_SECONDS = 0.25
SENDING_SECONDS_PER_ENTRY = 1e-5
"""Each task and workpiece has to be checked, sent and parsed before the client gives up."""
ROUNDING_SHARE = 0.04
"""A gRPC client rounds its timeout up by as much as 1%, and may resend one that is 3% longer."""
SHORTEST_SEARCH = 0.001
NO_DEADLINE = 1e8
"""Seconds. A call without a deadline reports a vast one."""


class CallDeadline(NamedTuple):
    """When a call's search must stop and when it must answer, on the monotonic clock."""

    stop_search: float
    answer: float
    """When the best so far is sent, should the search be late."""

    @classmethod
    def of(cls, remaining: float | None, entries: int) -> Self | None:
        """The deadline of a call with so many seconds remaining, or None if it has none."""
        if remaining is None or remaining > NO_DEADLINE:
            return None
        sending = min(SENDING_SECONDS + entries * SENDING_SECONDS_PER_ENTRY, remaining / 4)
        answer = time.monotonic() + remaining * (1 - ROUNDING_SHARE) - sending
        return cls(answer - sending, answer)

    def shorten(self, keywords: Keywords, spent: float = 0.0) -> bool:
        """Lowers the time limit to what was spent and what is left, and says whether it had to."""
        most = spent + max(self.stop_search - time.monotonic(), SHORTEST_SEARCH)
        if is_shorter := most < seconds_allowed(keywords):
            keywords["time_limit"] = most
        return is_shorter
