"""Checks a job's result against the updates that its watcher got."""

from collections.abc import Sequence
from itertools import pairwise

import taktline
from benchmarks.service.result import TrialResult
from taktline import Line
from taktline.v1.job_pb2 import Job


def require_no_worse(result: TrialResult, line: Line, streamed: Sequence[int], job: Job) -> None:
    """`streamed` are the workers of each update, 0 for no balance. `job` is as it ended."""
    for before, after in pairwise([*streamed, job.solution.workers]):
        if before:
            result.require(0 < after <= before, f"job {job.id} went from {before} to {after}")
    if job.solution.workers:
        valid = taktline.check(line, job.solution).valid
        result.require(valid, f"job {job.id} ended with an invalid balance")
