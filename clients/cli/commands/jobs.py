"""`taktline jobs`."""

from typing import Annotated

import typer

from taktline.clients.cli import terminal
from taktline.clients.cli.commands.group import CommandGroup
from taktline.clients.cli.exits import ExitCode
from taktline.clients.cli.flags.connection import ServerFlags
from taktline.clients.cli.flags.line import LineFile, LineFlags
from taktline.clients.cli.flags.output import AsJson, OutputFlags
from taktline.clients.cli.flags.search import BalanceFile, BudgetFlags, SearchFlags
from taktline.model.errors import Fault, InputError

jobs = CommandGroup(
    help="Submit and follow jobs: searches that outlast their connection and their server.",
)

JobId = Annotated[str, typer.Argument(metavar="ID", help="What `submit` printed.")]
RequestId = Annotated[
    str | None,
    typer.Option(metavar="TEXT", help="Your name for it. Sent again, it gives the same job."),
]
LabelFlags = Annotated[
    list[str] | None,
    typer.Option("--label", metavar="NAME=VALUE", help="A label of the job. Repeat it for more."),
]


@jobs.add
def submit(
    line_file: LineFile,
    line_flags: LineFlags,
    search: SearchFlags,
    connection: ServerFlags,
    request_id: RequestId = None,
    labels: LabelFlags = None,
    as_json: AsJson = False,
) -> None:
    """Queue a solve, and print the job's id."""
    from taktline.clients.cli.output.jobs import deliver_submitted

    with connection.connect() as client:
        line, keywords = search.request(line_file, line_flags)
        job = client.submit(line.message, request_id=request_id, labels=_labels(labels), **keywords)
        deliver_submitted(job, as_json)


@jobs.add
def submit_sequence(
    line_file: LineFile,
    solution_file: BalanceFile = None,
    *,
    line_flags: LineFlags,
    limits: BudgetFlags,
    connection: ServerFlags,
    request_id: RequestId = None,
    labels: LabelFlags = None,
    as_json: AsJson = False,
) -> None:
    """Queue a search for the launch order, as `taktline sequence` runs, and print the job's id."""
    from taktline.clients.cli.output.jobs import deliver_submitted

    with connection.connect() as client:
        line, given, keywords = limits.sequence_request(line_file, solution_file, line_flags)
        job = client.submit_sequence(
            line.message, given, request_id=request_id, labels=_labels(labels), **keywords
        )
        deliver_submitted(job, as_json)


@jobs.add
def list_(
    connection: ServerFlags,
    labels: LabelFlags = None,
    states: Annotated[
        list[str] | None,
        typer.Option(
            "--state", metavar="STATE,...", help="queued, running, done, cancelled or failed."
        ),
    ] = None,
    limit: Annotated[int | None, typer.Option(metavar="N", help="Only the newest N.")] = None,
    as_json: AsJson = False,
) -> None:
    """List your jobs, newest first."""
    from taktline.clients.cli.text.jobs import job_table
    from taktline.formats.json.writer import to_json
    from taktline.v1.service_pb2 import ListJobsResponse

    with connection.connect() as client:
        wanted = [state.strip() for argument in states or [] for state in argument.split(",")]
        found = client.list(labels=_labels(labels), states=wanted, limit=limit)
        if as_json:
            terminal.show(to_json(ListJobsResponse(jobs=found)).splitlines())
        elif found:
            terminal.show(job_table(found))
        else:
            terminal.tell("No jobs.")


@jobs.add
def find(
    request_id: Annotated[str, typer.Argument(metavar="REQUEST_ID", help="As it was submitted.")],
    connection: ServerFlags,
    as_json: AsJson = False,
) -> None:
    """Print the id of the job that has this request id."""
    from taktline.clients.cli.output.jobs import deliver_submitted

    with connection.connect() as client:
        deliver_submitted(client.find(request_id), as_json)


@jobs.add
def watch(
    job_id: JobId,
    connection: ServerFlags,
    as_json: Annotated[
        bool, typer.Option("--json", help="Print each change as one row of JSON.")
    ] = False,
) -> ExitCode:
    """Print a job's progress until it ends.

    The watch carries on after a restart of the server. Ctrl-C ends the watch, and not the job.
    """
    from taktline.clients.cli.output.jobs import deliver_changes

    with connection.connect() as client:
        return deliver_changes(client.watch(job_id), as_json)


@jobs.add
def result(
    job_id: JobId,
    outputs: OutputFlags,
    connection: ServerFlags,
    wait: Annotated[bool, typer.Option("--wait", help="Wait for the job to end.")] = False,
) -> ExitCode:
    """Print a job's best result so far."""
    from taktline.clients.cli.output.jobs import deliver_job
    from taktline.clients.cli.output.results import require_deliverable

    with connection.connect() as client:
        job, request = client.get_with_request(job_id)
        require_deliverable(outputs, of_study=request.HasField("study"))
        return deliver_job(client.wait(job_id) if wait else job, request, outputs)


@jobs.add
def cancel(job_id: JobId, connection: ServerFlags, as_json: AsJson = False) -> None:
    """End a job. It keeps its best result."""
    from taktline.clients.cli.text.jobs import job_row
    from taktline.formats.json.writer import to_json

    with connection.connect() as client:
        job = client.cancel(job_id)
        terminal.show(to_json(job).splitlines() if as_json else [job_row(job)])


@jobs.add
def delete(job_id: JobId, connection: ServerFlags) -> None:
    """Cancel a job, and remove it with its result."""
    with connection.connect() as client:
        client.delete(job_id)


def _labels(arguments: list[str] | None) -> dict[str, str]:
    labels: dict[str, str] = {}
    for argument in arguments or []:
        name, equals, value = argument.partition("=")
        if not (name and equals):
            raise InputError([Fault("labels", f'"{argument}" is not NAME=VALUE, such as shift=2.')])
        if labels.setdefault(name, value) != value:
            raise InputError([Fault("labels", f'"{name}" is given two values.')])
    return labels
