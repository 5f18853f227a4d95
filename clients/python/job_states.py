"""The states of a job, in the words that users give and read."""

from taktline.clients.python.errors import ServerError
from taktline.v1.job_pb2 import Job, JobState
from taktline.v1.study_pb2 import StudyResult

STATES = {
    name.removeprefix("JOB_STATE_").lower(): number for name, number in JobState.items() if number
}
_ENDS = (JobState.JOB_STATE_DONE, JobState.JOB_STATE_CANCELLED, JobState.JOB_STATE_FAILED)


def has_ended(job: Job) -> bool:
    """Whether the job is done, cancelled or failed."""
    return job.state in _ENDS


def state_of(job: Job) -> str:
    """The job's state as a word, or "unknown" for one that this release does not know."""
    return next((name for name, number in STATES.items() if number == job.state), "unknown")


def study_of(job: Job) -> StudyResult:
    """The cases of a job that has ended, unless it failed."""
    if job.state == JobState.JOB_STATE_FAILED:
        raise ServerError(f"job {job.id} failed on the server: {job.error}", "ABORTED")
    return job.study
