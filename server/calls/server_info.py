"""What a server says of itself."""

import math
from importlib.metadata import version

from taktline.server.limits import Limits
from taktline.v1.service_pb2 import ServerInfo, ServerLimits
from taktline.v1.solution_pb2 import Rule
from taktline.wire.options import duration_of

VERSION = version("taktline")
"""Read at the start, since an upgrade may replace the files under a running server."""
_LARGEST = 2**63 - 1


def server_info(limits: Limits) -> ServerInfo:
    """The version, the limits and the rules of this server."""
    return ServerInfo(
        version=VERSION,
        limits=ServerLimits(
            max_queue=limits.queue,
            max_streams=limits.streams,
            max_message_size=limits.message_bytes,
            max_values=min(limits.values, _LARGEST),
            max_tasks=min(limits.tasks, _LARGEST),
            max_stations=min(limits.stations, _LARGEST),
            max_threads=limits.threads,
            max_memory=min(limits.memory_bytes, _LARGEST),
            max_time_limit=duration_of(limits.seconds if limits.seconds < math.inf else None),
            keep_days=limits.keep_days,
            max_check_time_limit=duration_of(limits.check_seconds),
        ),
        rules=[rule for rule in Rule.values() if rule != Rule.RULE_UNSPECIFIED],
    )
