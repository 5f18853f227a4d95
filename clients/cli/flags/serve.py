"""The flags of `taktline serve`. Each can also be set by an environment variable."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

import typer

from taktline.server.limits import MIB, Limits
from taktline.wire.address import DEFAULT_ADDRESS


def _flag(name: str, metavar: str | None, help_text: str, **bounds: Any) -> Any:
    variable = f"TAKTLINE_{name.upper().replace('-', '_')}"
    return typer.Option(f"--{name}", envvar=variable, metavar=metavar, help=help_text, **bounds)


@dataclass(frozen=True)
class HostFlags:
    """Where the server listens, keeps its jobs and runs its searches."""

    listen: Annotated[str, _flag("listen", "HOST:PORT", "Port 0 takes any free port.")] = (
        DEFAULT_ADDRESS
    )
    http: Annotated[
        str | None, _flag("http", "HOST:PORT", "Also take the calls as JSON over HTTP here.")
    ] = None
    data: Annotated[
        str | None, _flag("data", "DIR", "Where jobs are kept. Your data folder unless given.")
    ] = None
    processes: Annotated[
        int | None,
        _flag("processes", "N", "Searches at once. One per core, from 2 to 8.", min=1, max=256),
    ] = None
    spare_processes: Annotated[
        int,
        _flag("spare-processes", "N", "More, kept for short calls.", min=0, max=256),
    ] = 1
    dask: Annotated[
        str | None, _flag("dask", "ADDRESS", "Search on the cluster of this Dask scheduler.")
    ] = None
    metrics: Annotated[
        str | None, _flag("metrics", "HOST:PORT", "Serve /metrics, /healthz and /readyz here.")
    ] = None
    log_level: Annotated[str, _flag("log-level", "LEVEL", "debug, info, warning or error.")] = (
        "info"
    )
    drain: Annotated[
        float, _flag("drain", "SECONDS", "How long to go on answering after SIGTERM.")
    ] = 0.0


@dataclass(frozen=True)
class CapacityFlags:
    """How much the server takes on."""

    max_queue: Annotated[
        int, _flag("max-queue", "N", "Solves and jobs that may wait.", min=0, max=1_000_000)
    ] = Limits.queue
    max_streams: Annotated[
        int, _flag("max-streams", "N", "Streams and watches that may be open.", min=1, max=10_000)
    ] = Limits.streams
    max_memory: Annotated[str, _flag("max-memory", "SIZE", "For each worker process.")] = (
        f"{Limits.memory_bytes // MIB}MiB"
    )
    max_message_size: Annotated[str, _flag("max-message-size", "SIZE", "The largest request.")] = (
        f"{Limits.message_bytes // MIB}MiB"
    )
    max_values: Annotated[
        int, _flag("max-values", "N", "Numbers, texts and messages in a request.", min=1)
    ] = Limits.values
    max_tasks: Annotated[int, _flag("max-tasks", "N", "Tasks of a line.", min=1)] = Limits.tasks
    max_stations: Annotated[int, _flag("max-stations", "N", "Stations of a line.", min=1)] = (
        Limits.stations
    )
    max_time_limit: Annotated[
        float, _flag("max-time-limit", "SECONDS", "The longest solve or study.")
    ] = Limits.seconds
    max_threads: Annotated[
        int, _flag("max-threads", "N", "Threads of a solve.", min=1, max=256)
    ] = Limits.threads
    keep_days: Annotated[
        float, _flag("keep-days", "DAYS", "How long a job is kept after its end.")
    ] = Limits.keep_days


@dataclass(frozen=True)
class AccessFlags:
    """TLS and authentication."""

    tls_cert: Annotated[
        Path | None, _flag("tls-cert", "FILE", "The server's certificate chain, as PEM.")
    ] = None
    tls_key: Annotated[Path | None, _flag("tls-key", "FILE", "Its private key.")] = None
    tls_ca: Annotated[
        Path | None, _flag("tls-ca", "FILE", "Require client certificates from this authority.")
    ] = None
    token_file: Annotated[
        Path | None, _flag("token-file", "FILE", "Require a bearer token. Rows of NAME TOKEN.")
    ] = None
    insecure: Annotated[
        bool, _flag("insecure", None, "Open all jobs to every caller, and allow any address.")
    ] = False
