"""Taktline balances assembly lines with the fewest workers.

    line = taktline.read_line("door.json")
    solution = taktline.solve(line, time_limit=10)

The names listed here are the public ones. Each is loaded when it is first used.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from taktline.clients.python.async_client import AsyncClient
    from taktline.clients.python.client import Client
    from taktline.clients.python.errors import ServerError
    from taktline.clients.python.exporting import export
    from taktline.clients.python.reports import (
        write_report,
        write_rotation_report,
        write_study_report,
    )
    from taktline.formats.conversion import write_line
    from taktline.formats.lines import read_line
    from taktline.formats.solutions import read_solution, solution_rows, write_solution
    from taktline.model.errors import Fault, InputError, TaktlineError
    from taktline.solver.checking.check import check
    from taktline.solver.rotation.rotate import rotate
    from taktline.solver.running.simulate import simulate
    from taktline.solver.sequence import sequence
    from taktline.solver.solve import solve
    from taktline.solver.studies.study import study
    from taktline.v1.job_pb2 import Job, JobState
    from taktline.v1.line_pb2 import (
        Line,
        Model,
        Order,
        Person,
        Place,
        Rules,
        Spacing,
        Station,
        Task,
        TaskGroup,
        Transition,
        ZoneGroup,
    )
    from taktline.v1.rotation_pb2 import PersonRotation, Rotation
    from taktline.v1.run_pb2 import Run, StationRun, WorkerRun
    from taktline.v1.solution_pb2 import (
        Assignment,
        Balance,
        Capacity,
        CheckResult,
        Conflict,
        ConflictingRule,
        Engine,
        Milestone,
        Move,
        NearMiss,
        OverfullStation,
        PersonChange,
        Rebalancing,
        Rule,
        Sequence,
        Solution,
        SolveStatus,
        StopReason,
        Verdict,
        Violation,
        WorkerLoad,
    )
    from taktline.v1.study_pb2 import Absence, Study, StudyCase, StudyKind, StudyResult

__all__ = [
    "Absence", "Assignment", "AsyncClient", "Balance", "Capacity", "CheckResult", "Client",
    "Conflict", "ConflictingRule", "Engine", "Fault", "InputError", "Job", "JobState", "Line",
    "Milestone", "Model", "Move", "NearMiss", "Order", "OverfullStation", "Person", "PersonChange",
    "PersonRotation", "Place", "Rebalancing", "Rotation", "Rule", "Rules", "Run", "Sequence",
    "ServerError", "Solution", "SolveStatus", "Spacing", "Station", "StationRun", "StopReason",
    "Study", "StudyCase", "StudyKind", "StudyResult", "TaktlineError", "Task", "TaskGroup",
    "Transition", "Verdict", "Violation", "WorkerLoad", "WorkerRun", "ZoneGroup", "check", "export",
    "read_line", "read_solution", "rotate", "sequence", "simulate", "solution_rows", "solve",
    "study", "write_line", "write_report", "write_rotation_report", "write_solution",
    "write_study_report",
]  # fmt: skip

_HOMES = {
    "clients.python.async_client": "AsyncClient",
    "clients.python.client": "Client",
    "clients.python.errors": "ServerError",
    "clients.python.exporting": "export",
    "clients.python.reports": "write_report write_rotation_report write_study_report",
    "solver.rotation.rotate": "rotate",
    "solver.running.simulate": "simulate",
    "formats.conversion": "write_line",
    "formats.lines": "read_line",
    "formats.solutions": "read_solution solution_rows write_solution",
    "solver.checking.check": "check",
    "model.errors": "Fault InputError TaktlineError",
    "solver.studies.study": "study",
    "solver.sequence": "sequence",
    "solver.solve": "solve",
}
_MESSAGE_HOMES = [
    f"v1.{name}_pb2" for name in ("line", "solution", "study", "job", "run", "rotation")
]

# Hidden from type checkers, which would otherwise accept any misspelt name.
if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        homes = [home for home, names in _HOMES.items() if name in names.split()]
        for home in (homes or _MESSAGE_HOMES) if name in __all__ else ():
            if hasattr(module := import_module(f"taktline.{home}"), name):
                return getattr(module, name)
        raise AttributeError(f"module 'taktline' has no attribute {name!r}")


def __dir__() -> list[str]:
    return list(__all__)
