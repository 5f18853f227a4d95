"""Calls of the command that end with each of its exit codes."""

import socket
from contextlib import contextmanager

CALLS = [
    "--version",
    "solve line.json --engine cp",
    "solve line.json --engine cp --cycle-time 20",
    "solve line.json --engine cp --server {server}",
    "solve line.json --server {no_server} --retry-for 0",
    "solve line.json --no-such-flag",
    "solve missing.json",
    "check line.json solution.xlsx",
    "check line.json solution.json --ergonomic-limit 70",
    "check line.json missing.json",
    "report line.json solution.csv --output report.html",
    "report line.json solution.json --output report.html --ergonomic-limit 70",
    "study sweep line.json --over cycle-time --values 60 --engine cp",
    "study sweep line.json --over cycle-time --values 20 --engine cp",
    "study rules missing.json",
    "study walking line.json --engine cp --time-limit 5",
    "sequence line.json solution.json --time-limit 1",
    "sequence line.json missing.json",
    "convert line.xlsx converted.json",
    "convert line.json converted.unknown",
    "edit missing.json --no-open",
    "init new.xlsx",
    "init line.xlsx",
    "export line.json program.lp",
    "export missing.json program.lp",
    "serve --listen 127.0.0.1:0 --processes 0",
    "jobs submit line.json --engine cp --server {server}",
    "jobs list --server {server}",
    "server-info --server {server}",
    "jobs list --server {no_server} --retry-for 0",
    *(f"jobs {verb} no-such-job --server {{server}}" for verb in ("watch", "result", "cancel")),
    "jobs delete no-such-job --server {server}",
]
"""They run in a copy of a release's `files`."""


@contextmanager
def no_server():
    """An address that refuses connections: its port is held, and nothing listens."""
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        yield f"127.0.0.1:{held.getsockname()[1]}"
