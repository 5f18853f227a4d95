"""The gRPC settings on which client and server must agree."""

MOST_MESSAGE_BYTES = 256 << 20
"""gRPC's own limit of 4 MiB is less than a line of 3,000 stations with its balance."""
PING_MS = 20_000
"""A search can be quiet for minutes. Pings keep routers from closing the connection, and show
each side when the other is gone."""

_BOTH_SIDES = [
    ("grpc.keepalive_time_ms", PING_MS),
    ("grpc.keepalive_timeout_ms", PING_MS),
    ("grpc.http2.ping_timeout_ms", PING_MS),
    ("grpc.http2.max_pings_without_data", 0),
]

CLIENT_OPTIONS = [*_BOTH_SIDES, ("grpc.max_receive_message_length", MOST_MESSAGE_BYTES)]


def server_options(most_request_bytes: int) -> list[tuple[str, int]]:
    """The channel options of a server that takes requests up to this size."""
    return [
        *_BOTH_SIDES,
        ("grpc.max_receive_message_length", most_request_bytes),
        # By default, a client that pings more than once in five minutes is thrown out.
        ("grpc.http2.min_ping_interval_without_data_ms", PING_MS // 4),
        ("grpc.keepalive_permit_without_calls", 1),
        # Otherwise a second server would share the port in silence, and get half of the calls.
        ("grpc.so_reuseport", 0),
    ]
