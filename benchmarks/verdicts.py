"""Checks a run's claims against what else is known."""

import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from google.protobuf.json_format import MessageToJson

from benchmarks.records import RunRecord
from benchmarks.suites import KnownResults
from taktline.v1.line_pb2 import Line
from taktline.v1.solution_pb2 import Solution

OVERRUN_SECONDS = 1.0


def judge(runs: list[RunRecord], reference: KnownResults) -> None:
    """Adds to the errors and notes of one line's runs. Each run's balance can refute the others."""
    counts = [reference.best_known, *(run.workers for run in runs)]
    known = min((count for count in counts if count is not None), default=None)
    for run in runs:
        if known is not None:
            if run.bound > known:
                run.errors.append(f"false bound: a balance has {known} workers")
            if run.status == "INFEASIBLE" or (run.proven and run.workers != known):
                run.errors.append(f"wrong proof: a balance has {known} workers")
        if run.workers and (reference.infeasible or run.workers < (reference.lower_bound or 0)):
            run.errors.append("the reference says that there is no such balance")
        if (overrun := run.seconds - run.settings.time_limit) > OVERRUN_SECONDS:
            run.notes.append(f"overran the limit by {overrun:.1f} s")


def verifier_objections(verifier: Path, line: Line, solution: Solution) -> list[str]:
    """The objection of a script that takes a line file and a solution file, if it has one."""
    with TemporaryDirectory() as folder:
        files = {Path(folder, "line.json"): line, Path(folder, "solution.json"): solution}
        for file, message in files.items():
            file.write_text(MessageToJson(message, preserving_proto_field_name=True, indent=None))
        command = [sys.executable, str(verifier), *map(str, files)]
        verdict = subprocess.run(command, capture_output=True, text=True, check=False)
    if verdict.returncode == 0:
        return []
    said = verdict.stdout.splitlines()[:1] or verdict.stderr.splitlines()[-1:]
    return [f"{verifier.name} objects: {''.join(said)}"]
