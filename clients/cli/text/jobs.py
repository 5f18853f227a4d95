"""Jobs as rows of text for people."""

from collections.abc import Iterator, Sequence
from datetime import UTC

from taktline.clients.cli.terminal import escaped
from taktline.clients.cli.text.columns import aligned
from taktline.clients.cli.text.phrases import outcome
from taktline.clients.python.job_states import has_ended, state_of
from taktline.model.wording import counted
from taktline.v1.job_pb2 import Job
from taktline.v1.solution_pb2 import SolveStatus

_HEADINGS = ("Id", "State", "Submitted", "Line", "Best", "Labels")


def job_row(job: Job) -> str:
    """The job's state and its best result, in one row."""
    return f"{state_of(job)}: {_progress(job)}"


def job_table(jobs: Sequence[Job]) -> Iterator[str]:
    """A row for each job, in aligned columns under a heading."""
    rows = [_HEADINGS, *(tuple(map(escaped, _cells(job))) for job in jobs)]
    return aligned(rows, texts=range(len(_HEADINGS)))


def _cells(job: Job) -> tuple[str, ...]:
    submitted = f"{job.create_time.ToDatetime(UTC).astimezone():%Y-%m-%d %H:%M:%S}"
    labels = ", ".join(f"{name}={value}" for name, value in sorted(job.labels.items()))
    return job.id, state_of(job), submitted, job.line_name, _progress(job), labels


def _progress(job: Job) -> str:
    position = f", position {job.queue_position} in the queue" if job.queue_position else ""
    return _best(job) + position


def _best(job: Job) -> str:
    """A job's best result in words, by its status, since a listed job has no balances."""
    if job.HasField("study"):
        cases = job.study.cases
        solved = sum(case.HasField("solution") for case in cases)
        return f"study, {solved} of {counted(len(cases), 'case')}" if cases else "study"
    match job.solution.status:
        case SolveStatus.SOLVE_STATUS_OPTIMAL | SolveStatus.SOLVE_STATUS_FEASIBLE:
            return outcome(job.solution)
        case SolveStatus.SOLVE_STATUS_INFEASIBLE:
            return "infeasible"
    sought = "sequence" if job.is_sequence else "balance"
    return f"no {sought} found" if has_ended(job) else f"no {sought} yet"
