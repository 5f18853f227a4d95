"""What the server counts. No label holds anything that a caller chose."""

from contextlib import suppress

import psutil
from prometheus_client import CollectorRegistry, Counter, Gauge, Histogram, ProcessCollector

_SECONDS = (0.005, 0.025, 0.1, 0.5, 2.5, 10, 60, 300, 3600)

REGISTRY = CollectorRegistry()
ProcessCollector(registry=REGISTRY)

CALLS = Counter("taktline_calls", "Calls that ended.", ["method", "code"], registry=REGISTRY)
CALL_SECONDS = Histogram(
    "taktline_call_seconds",
    "How long calls were open.",
    ["method"],
    buckets=_SECONDS,
    registry=REGISTRY,
)
STREAMS = Gauge("taktline_open_streams", "Streams that are open.", registry=REGISTRY)
WAITING = Gauge("taktline_queue_length", "Solves and jobs that wait.", registry=REGISTRY)
QUEUE_SECONDS = Histogram(
    "taktline_queue_seconds",
    "How long calls and jobs waited for a worker.",
    ["kind"],
    buckets=_SECONDS,
    registry=REGISTRY,
)
WORKERS = Gauge("taktline_workers", "Searches that can run at once.", registry=REGISTRY)
BUSY_WORKERS = Gauge("taktline_busy_workers", "Workers that are taken.", registry=REGISTRY)
LOST_WORKERS = Counter("taktline_lost_workers", "Workers lost in a search.", registry=REGISTRY)
JOBS_SUBMITTED = Counter("taktline_jobs_submitted", "Jobs that were stored.", registry=REGISTRY)
JOBS_ENDED = Counter("taktline_jobs_ended", "Jobs that ended.", ["state"], registry=REGISTRY)
STORE_ERRORS = Counter("taktline_store_errors", "Failed uses of the job store.", registry=REGISTRY)
STORE_BYTES = Gauge("taktline_store_bytes", "The job store with its log.", registry=REGISTRY)
WORKER_BYTES = Gauge(
    "taktline_worker_memory_bytes",
    "Resident memory of the workers on this machine: of all, and of the largest.",
    ["of"],
    registry=REGISTRY,
)


def _resident_bytes() -> list[int]:
    sizes = [0]
    for worker in psutil.Process().children():
        with suppress(psutil.Error):
            sizes.append(worker.memory_info().rss)
    return sizes


WORKER_BYTES.labels("all").set_function(lambda: sum(_resident_bytes()))
WORKER_BYTES.labels("largest").set_function(lambda: max(_resident_bytes()))
