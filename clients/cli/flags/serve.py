"""The flags of `taktline serve`. Each can also be set by an environment variable."""

from dataclasses import dataclass
from pathlib import Path

from taktline.clients.cli.flags.declaring import env_flag
from taktline.server.limits import MIB, Limits
from taktline.wire.address import DEFAULT_ADDRESS


@dataclass(frozen=True)
class HostFlags:
    """Where the server listens, keeps its jobs and runs its searches."""

    listen: str = env_flag("HOST:PORT", "Port 0 takes any free port.", default=DEFAULT_ADDRESS)
    http: str | None = env_flag("HOST:PORT", "Also take the calls as JSON over HTTP here.")
    data: str | None = env_flag("DIR", "Where jobs are kept. Your data folder unless given.")
    processes: int | None = env_flag(
        "N", "Searches at once. One per core, from 2 to 8.", min=1, max=256
    )
    spare_processes: int = env_flag("N", "More, kept for short calls.", default=1, min=0, max=256)
    dask: str | None = env_flag("ADDRESS", "Search on the cluster of this Dask scheduler.")
    metrics: str | None = env_flag("HOST:PORT", "Serve /metrics, /healthz and /readyz here.")
    log_level: str = env_flag("LEVEL", "debug, info, warning or error.", default="info")
    drain: float = env_flag("SECONDS", "How long to go on answering after SIGTERM.", default=0.0)


@dataclass(frozen=True)
class CapacityFlags:
    """How much the server takes on."""

    max_queue: int = env_flag(
        "N", "Solves and jobs that may wait.", default=Limits.queue, min=0, max=1_000_000
    )
    max_streams: int = env_flag(
        "N", "Streams and watches that may be open.", default=Limits.streams, min=1, max=10_000
    )
    max_memory: str = env_flag(
        "SIZE", "For each worker process.", default=f"{Limits.memory_bytes // MIB}MiB"
    )
    max_message_size: str = env_flag(
        "SIZE", "The largest request.", default=f"{Limits.message_bytes // MIB}MiB"
    )
    max_values: int = env_flag(
        "N", "Numbers, texts and messages in a request.", default=Limits.values, min=1
    )
    max_tasks: int = env_flag("N", "Tasks of a line.", default=Limits.tasks, min=1)
    max_stations: int = env_flag("N", "Stations of a line.", default=Limits.stations, min=1)
    max_time_limit: float = env_flag(
        "SECONDS", "The longest solve or study.", default=Limits.seconds
    )
    max_threads: int = env_flag("N", "Threads of a solve.", default=Limits.threads, min=1, max=256)
    keep_days: float = env_flag(
        "DAYS", "How long a job is kept after its end.", default=Limits.keep_days
    )


@dataclass(frozen=True)
class AccessFlags:
    """TLS and authentication."""

    tls_cert: Path | None = env_flag("FILE", "The server's certificate chain, as PEM.")
    tls_key: Path | None = env_flag("FILE", "Its private key.")
    tls_ca: Path | None = env_flag("FILE", "Require client certificates from this authority.")
    token_file: Path | None = env_flag("FILE", "Require a bearer token. Rows of NAME TOKEN.")
    insecure: bool = env_flag(
        None, "Open all jobs to every caller, and allow any address.", default=False
    )
