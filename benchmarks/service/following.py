"""Holds a job to what its watcher was told."""

from collections.abc import Sequence
from itertools import pairwise

import taktline
from benchmarks.service.finding import Finding
from taktline import Line
from taktline.v1.job_pb2 import Job


def require_no_worse(finding: Finding, line: Line, streamed: Sequence[int], job: Job) -> None:
    """`streamed` are the workers of each update, 0 for no balance. `job` is as it ended."""
    for before, after in pairwise([*streamed, job.solution.workers]):
        if before:
            finding.require(0 < after <= before, f"job {job.id} went from {before} to {after}")
    if job.solution.workers:
        valid = taktline.check(line, job.solution).valid
        finding.require(valid, f"job {job.id} ended with an invalid balance")
