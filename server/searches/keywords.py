"""The keywords of a search on this server."""

from taktline.model.options import Keywords
from taktline.server.limits import Limits
from taktline.v1.service_pb2 import SolveOptions
from taktline.wire.options import keywords_of, seconds_allowed


def keywords_within(options: SolveOptions, limits: Limits, threads: int) -> Keywords:
    """The keywords, with the server's choice where the caller made none."""
    keywords = keywords_of(options)
    keywords["threads"] = min(options.threads or threads, limits.threads)
    if limits.seconds < seconds_allowed(keywords) < float("inf"):
        keywords["time_limit"] = limits.seconds
    return keywords
