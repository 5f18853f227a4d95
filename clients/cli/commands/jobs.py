"""`taktline jobs`."""

from pathlib import Path

from taktline.clients.cli import terminal
from taktline.clients.cli.commands.group import CommandGroup
from taktline.clients.cli.exits import ExitCode
from taktline.clients.cli.flags.connection import ServerFlags
from taktline.clients.cli.flags.declaring import argument, flag, switch
from taktline.clients.cli.flags.line import LineFile
from taktline.clients.cli.flags.output import AS_JSON, OutputFlags
from taktline.clients.cli.flags.search import BALANCE_FILE, BudgetFlags, SearchFlags
from taktline.model.errors import Fault, InputError

jobs = CommandGroup(
    help="Submit and follow jobs: searches that outlast their connection and their server.",
)

JOB_ID = argument("ID", "What `submit` printed.")
REQUEST_ID = flag("TEXT", "Your name for it. Sent again, it gives the same job.")
LABELS = flag("NAME=VALUE", "A label of the job. Repeat it for more.", "--label")


@jobs.add
def submit(
    line_file: LineFile,
    search: SearchFlags,
    connection: ServerFlags,
    request_id: str | None = REQUEST_ID,
    labels: list[str] | None = LABELS,
    as_json: bool = AS_JSON,
) -> None:
    """Queue a solve, and print the job's id."""
    from taktline.clients.cli.output.jobs import deliver_submitted

    with connection.connect() as client:
        line, keywords = search.request(line_file)
        job = client.submit(line.message, request_id=request_id, labels=_labels(labels), **keywords)
        deliver_submitted(job, as_json)


@jobs.add
def submit_sequence(
    *,
    line_file: LineFile,
    solution_file: Path | None = BALANCE_FILE,
    limits: BudgetFlags,
    connection: ServerFlags,
    request_id: str | None = REQUEST_ID,
    labels: list[str] | None = LABELS,
    as_json: bool = AS_JSON,
) -> None:
    """Queue a search for the launch order, as `taktline sequence` runs, and print the job's id."""
    from taktline.clients.cli.output.jobs import deliver_submitted

    with connection.connect() as client:
        line, given, keywords = limits.sequence_request(line_file, solution_file)
        job = client.submit_sequence(
            line.message, given, request_id=request_id, labels=_labels(labels), **keywords
        )
        deliver_submitted(job, as_json)


@jobs.add
def list_(
    connection: ServerFlags,
    labels: list[str] | None = LABELS,
    states: list[str] | None = flag(
        "STATE,...", "queued, running, done, cancelled or failed.", "--state"
    ),
    limit: int | None = flag("N", "Only the newest N."),
    as_json: bool = AS_JSON,
) -> None:
    """List your jobs, newest first."""
    from taktline.clients.cli.text.jobs import job_table
    from taktline.formats.json.writer import list_rows
    from taktline.v1.service_pb2 import ListJobsResponse

    with connection.connect() as client:
        wanted = [state.strip() for given in states or [] for state in given.split(",")]
        found = client.list(labels=_labels(labels), states=wanted, limit=limit)
        if as_json:
            terminal.show(list_rows(ListJobsResponse(), found))
        elif found:
            terminal.show(job_table(found))
        else:
            terminal.tell("No jobs.")


@jobs.add
def find(
    *,
    request_id: str = argument("REQUEST_ID", "As it was submitted."),
    connection: ServerFlags,
    as_json: bool = AS_JSON,
) -> None:
    """Print the id of the job that has this request id."""
    from taktline.clients.cli.output.jobs import deliver_submitted

    with connection.connect() as client:
        deliver_submitted(client.find(request_id), as_json)


@jobs.add
def watch(
    *,
    job_id: str = JOB_ID,
    connection: ServerFlags,
    as_json: bool = switch("Print each change as one row of JSON.", "--json"),
) -> ExitCode:
    """Print a job's progress until it ends.

    The watch carries on after a restart of the server. Ctrl-C ends the watch, and not the job.
    """
    from taktline.clients.cli.output.jobs import deliver_changes

    with connection.connect() as client:
        return deliver_changes(client.watch(job_id), as_json)


@jobs.add
def result(
    *,
    job_id: str = JOB_ID,
    outputs: OutputFlags,
    connection: ServerFlags,
    wait: bool = switch("Wait for the job to end."),
) -> ExitCode:
    """Print a job's best result so far."""
    from taktline.clients.cli.output.jobs import deliver_job
    from taktline.clients.cli.output.results import require_deliverable

    with connection.connect() as client:
        job, request = client.get_with_request(job_id)
        require_deliverable(outputs, table_of="a study" * request.HasField("study"))
        return deliver_job(client.wait(job_id) if wait else job, request, outputs)


@jobs.add
def cancel(*, job_id: str = JOB_ID, connection: ServerFlags, as_json: bool = AS_JSON) -> None:
    """End a job. It keeps its best result."""
    from taktline.clients.cli.text.jobs import job_row
    from taktline.formats.json.writer import to_json

    with connection.connect() as client:
        job = client.cancel(job_id)
        terminal.show(to_json(job).splitlines() if as_json else [job_row(job)])


@jobs.add
def delete(*, job_id: str = JOB_ID, connection: ServerFlags) -> None:
    """Cancel a job, and remove it with its result."""
    with connection.connect() as client:
        client.delete(job_id)


def _labels(arguments: list[str] | None) -> dict[str, str]:
    labels: dict[str, str] = {}
    for given in arguments or []:
        name, equals, value = given.partition("=")
        if not (name and equals):
            raise InputError([Fault("labels", f'"{given}" is not NAME=VALUE, such as shift=2.')])
        if labels.setdefault(name, value) != value:
            raise InputError([Fault("labels", f'"{name}" is given two values.')])
    return labels
