"""The benchmark's real servers and trials, for the tests. They are not in the installed package."""

import sys
from importlib import import_module
from pathlib import Path

sys.path.append(str(Path(__file__).parents[1]))

Cluster = import_module("benchmarks.service.cluster").Cluster
Finding = import_module("benchmarks.service.finding").Finding
Lab = import_module("benchmarks.service.lab").Lab
secured = import_module("benchmarks.service.access").secured
TRIALS = import_module("benchmarks.service.trials").TRIALS
wait_for = import_module("benchmarks.service.processes").wait_for


def variables(server, files, token):
    """The environment that leads a command to a secured server."""
    settings = {"server": server.address, "token": token, **files}
    return {f"TAKTLINE_{name.upper()}": str(value) for name, value in settings.items()}
