"""Prints a job's changes, and prints and saves its result."""

import json
from collections.abc import Iterable

from taktline.clients.cli import terminal
from taktline.clients.cli.exits import ExitCode
from taktline.clients.cli.flags.output import OutputFlags
from taktline.clients.cli.output.results import deliver, deliver_study, has_result
from taktline.clients.cli.text.jobs import job_row
from taktline.clients.python.job_states import has_ended, state_of
from taktline.formats.json.writer import to_json
from taktline.model.valid_line import ValidLine
from taktline.v1.job_pb2 import Job, JobState
from taktline.v1.service_pb2 import SubmitJobRequest
from taktline.v1.solution_pb2 import Solution, SolveStatus
from taktline.v1.study_pb2 import StudyResult


def deliver_submitted(job: Job, as_json: bool) -> None:
    """Prints the id alone, so that a script can keep it."""
    terminal.show(to_json(job).splitlines() if as_json else [job.id])


def deliver_changes(changes: Iterable[Job], as_json: bool) -> ExitCode:
    """Prints a row for each change of a job. The exit code says if it found anything."""
    shown = ""
    for job in changes:
        row = json.dumps(json.loads(to_json(job))) if as_json else job_row(job)
        if row != shown:
            terminal.show([shown := row])
    _note_state(job)
    found = any(map(has_result, [job.solution, *(case.solution for case in job.study.cases)]))
    failed = job.state == JobState.JOB_STATE_FAILED
    return ExitCode.BALANCE if found and not failed else ExitCode.NO_BALANCE


def deliver_job(job: Job, request: SubmitJobRequest, outputs: OutputFlags) -> ExitCode:
    """Prints and saves the job's best result so far, as `solve`, `sequence` or `study` would."""
    _note_state(job)
    line = ValidLine(request.line)  # The server has validated it.
    if request.HasField("study"):
        result = StudyResult(kind=request.study.kind, cases=job.study.cases)
        return deliver_study(line, result, outputs)
    solution = Solution(status=SolveStatus.SOLVE_STATUS_UNKNOWN)
    solution.MergeFrom(job.solution)
    if job.is_sequence and not solution.HasField("sequence"):
        terminal.show(to_json(solution).splitlines() if outputs.as_json else [job_row(job)])
        return ExitCode.NO_BALANCE
    if not job.solution.status:
        solution.cycle_time = request.line.cycle_time
        solution.explanation = f"the job's state is {state_of(job)}"
    return deliver(line, solution, outputs)


def _note_state(job: Job) -> None:
    if job.state == JobState.JOB_STATE_FAILED:
        terminal.tell(f"The job failed: {job.error}")
    elif not has_ended(job):
        terminal.tell(f"The job is still {state_of(job)}. This is its best so far.")
    if job.error and job.state != JobState.JOB_STATE_FAILED:
        terminal.tell(f"note: {job.error}")
