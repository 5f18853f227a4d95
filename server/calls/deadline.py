"""Fits a search inside the deadline of its call."""

import time
from typing import NamedTuple, Self

from taktline.model.options import Keywords
from taktline.server.calls.call import Call
from taktline.wire.options import seconds_allowed

SENDING_SECONDS = 0.25
SENDING_SECONDS_PER_ENTRY = 1e-5
"""Each task and workpiece has to be checked, sent and parsed before the client gives up."""
SHORTEST_SEARCH = 0.001


class CallDeadline(NamedTuple):
    """When a call's search must stop and when it must answer, on the monotonic clock."""

    stop_search: float
    answer: float
    """When the best so far is sent, should the search be late."""

    @classmethod
    def of(cls, call: Call, entries: int) -> Self:
        """The deadline of a call whose answer has so many entries. It may be infinitely far."""
        sending = SENDING_SECONDS + entries * SENDING_SECONDS_PER_ENTRY
        sending = min(sending, (call.deadline - call.began) / 4)
        answer = call.deadline - sending
        return cls(answer - sending, answer)

    def shorten(self, keywords: Keywords, spent: float = 0.0) -> bool:
        """Lowers the time limit to what was spent and what is left, and says whether it had to."""
        most = spent + max(self.stop_search - time.monotonic(), SHORTEST_SEARCH)
        if is_shorter := most < seconds_allowed(keywords):
            keywords["time_limit"] = most
        return is_shorter
