"""Checks a run's claims against what else is known."""

import subprocess
import sys
from collections.abc import Sequence
from copy import copy
from pathlib import Path
from tempfile import TemporaryDirectory

from google.protobuf.json_format import MessageToJson

from benchmarks.records import RunRecord
from benchmarks.suites import KnownResults
from taktline.v1.line_pb2 import Line
from taktline.v1.solution_pb2 import Solution

OVERRUN_SECONDS = 1.0


def judge(runs: list[RunRecord], reference: KnownResults, others: Sequence[RunRecord] = ()) -> None:
    """Adds to the errors and notes of one line's runs. Each run's balance can refute the others."""
    results = [reference.best_known, *(run.result for run in (*runs, *others))]
    known = min((result for result in results if result is not None), default=None)
    for run in runs:
        if known is not None:
            has = f"a cycle of {known:.15g}" if run.settings.crew else f"{known} workers"
            if run.bound > known:
                run.errors.append(f"false bound: a balance has {has}")
            if run.status == "INFEASIBLE" or (run.proven and run.result != known):
                run.errors.append(f"wrong proof: a balance has {has}")
        if run.result and (reference.infeasible or run.result < (reference.lower_bound or 0)):
            run.errors.append("the reference says that there is no such balance")
        if (overrun := run.seconds - run.settings.time_limit) > OVERRUN_SECONDS:
            run.notes.append(f"overran the limit by {overrun:.1f} s")


def verifier_objections(
    verifier: Path, line: Line, solution: Solution, at_own_cycle: bool = False
) -> list[str]:
    """The objection of a script that takes a line file and a solution file, if it has one."""
    if at_own_cycle:
        line = copy(line)
        line.cycle_time = solution.cycle_time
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
