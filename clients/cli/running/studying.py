"""Runs a command's study, here or on a server, and shows its progress."""

import json
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial

from taktline.clients.cli import terminal
from taktline.clients.cli.exits import ExitCode
from taktline.clients.cli.flags.connection import ServerFlags
from taktline.clients.cli.flags.output import OutputFlags
from taktline.clients.cli.output.results import deliver_study
from taktline.clients.cli.running.interrupts import stop_request
from taktline.clients.cli.terminal import announce_compile
from taktline.clients.cli.text.phrases import result_and_bound, sequence_costs
from taktline.clients.python.errors import ServerError
from taktline.model.errors import Fault, InputError
from taktline.model.options import Keywords
from taktline.model.valid_line import ValidLine
from taktline.report.run_words import with_margin
from taktline.report.study_table import case_name, status_word
from taktline.solver.studies.study import study_here
from taktline.v1.study_pb2 import Study, StudyResult


def run(
    line: ValidLine, study: Study, keywords: Keywords, connection: ServerFlags, outputs: OutputFlags
) -> ExitCode:
    """Runs the study and delivers it. If the server is lost, delivers the cases so far first."""
    with _runner(connection) as run_study, stop_request() as cancel:
        progress = _CaseProgress()
        try:
            result = run_study(line.message, study, on_update=progress, cancel=cancel, **keywords)
        except ServerError:
            if any(case.HasField("solution") for case in progress.latest.cases):
                deliver_study(line, progress.latest, outputs)
            raise
        return deliver_study(line, result, outputs)


def submit(
    line: ValidLine, study: Study, keywords: Keywords, connection: ServerFlags, outputs: OutputFlags
) -> ExitCode:
    """Leaves the study with the server, and prints the id of its job."""
    if outputs.output or outputs.report:
        message = "there is no result to save yet. Give --output and --report to `jobs result`."
        raise InputError([Fault("detach", message)])
    with connection.connect() as client:
        job = client.submit(line.message, study=study, **keywords)
    terminal.show([json.dumps({"id": job.id}) if outputs.as_json else job.id])
    return ExitCode.BALANCE


@contextmanager
def _runner(connection: ServerFlags) -> Iterator[Callable[..., StudyResult]]:
    if connection.server is None:
        yield partial(study_here, on_compile=announce_compile)
        return
    with connection.connect() as client:
        yield client.study


class _CaseProgress:
    """A row on standard error for each case, when its search ends or its outcome then changes."""

    def __init__(self) -> None:
        self.latest = StudyResult()
        self._began = 0.0
        self._told: set[str] = set()

    def __call__(self, update: StudyResult) -> None:
        self.latest = update
        self._began = self._began or time.monotonic()  # The first comes as the study begins.
        for case in update.cases:
            outcome = (
                result_and_bound(case.solution) if case.solution.workers else status_word(case)
            )
            if case.HasField("helpers"):
                outcome += f"; {sequence_costs(case.solution.sequence)}"
            if case.HasField("meets_takt"):
                run = case.solution.run
                outcome = f"{with_margin(run.time_per_unit, run.time_per_unit_margin)} a unit"
            elif case.absence.HasField("lost_output"):
                outcome = f"{case.absence.lost_output:.1%} of the output lost"
            row = f"{case_name(update.kind, case)}: {outcome}"
            if case.solution.stop_reason and row not in self._told:
                self._told.add(row)
                terminal.tell(f"{time.monotonic() - self._began:5.1f} s  {row}")
