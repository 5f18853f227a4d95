"""A study's cases as rows: for a spreadsheet, and for people."""

import math
from collections.abc import Iterator

from taktline.clients.cli.text.columns import aligned
from taktline.clients.cli.text.sequences import worth_text
from taktline.model.weights import ticks
from taktline.model.wording import amount, counted
from taktline.report.overload_findings import overload_findings
from taktline.report.walking_findings import walking_findings
from taktline.v1.line_pb2 import Line
from taktline.v1.solution_pb2 import SolveStatus
from taktline.v1.study_pb2 import StudyCase, StudyKind, StudyResult

Cell = str | int | float | None

_SWEPT = {
    StudyKind.STUDY_KIND_ERGONOMIC_LIMIT: "ergonomic_limit",
    StudyKind.STUDY_KIND_CYCLE_TIME: "cycle_time",
    StudyKind.STUDY_KIND_MAX_MOVES: "max_moves",
    StudyKind.STUDY_KIND_EXTRA_WORKERS: "extra_workers",
    StudyKind.STUDY_KIND_DRIFT: "drift",
}
_SWITCHES = ("ergonomics", "zones", "assignment")
_VIOLATIONS = ("ergonomics_violations", "zone_violations", "assignment_violations")
_OVERRUNS = ("overrunning_workers", "mean_overrun", "longest_overrun")
_HEADINGS = {
    "lower_bound": "Bound",
    "overrunning_workers": "Overrunning",
    "ergonomics_violations": "Over limit",
    "zone_violations": "Zone pairs",
    "assignment_violations": "Misassigned",
    "workers_and_helpers": "Together",
}
_VIOLATIONS_KEY = (
    "Over limit: workers whose strain is above the line's ergonomic limit.",
    "Zone pairs: pairs of tasks in one zone of a station at the same time.",
    "Misassigned: tasks at a station that does not suit them, and pairs that break a rule.",
    "",
)


def study_table(result: StudyResult) -> tuple[list[str], list[list[Cell]]]:
    """The columns, and a row for each case. A case without a balance has None for its figures."""
    with_moves = any(case.solution.HasField("rebalancing") for case in result.cases)
    with_overload = any(case.HasField("helpers") for case in result.cases)
    records = [
        _question(result.kind, case)
        | _answer(case, with_moves=with_moves)
        | (_overload(case) if with_overload else {})
        for case in result.cases
    ]
    return list(records[0]) if records else [], [list(record.values()) for record in records]


def study_rows(line: Line, result: StudyResult) -> Iterator[str]:
    """The cases as an aligned table, and then why any of them is infeasible."""
    columns, rows = study_table(result)
    headings = [_HEADINGS.get(name, name.replace("_", " ").capitalize()) for name in columns]
    yield from aligned([headings, *(list(map(_text, row, columns)) for row in rows)])
    yield ""
    if result.kind == StudyKind.STUDY_KIND_RULES:
        yield from _VIOLATIONS_KEY
    proofs = (SolveStatus.SOLVE_STATUS_OPTIMAL, SolveStatus.SOLVE_STATUS_INFEASIBLE)
    proven = sum(case.solution.status in proofs for case in result.cases)
    name = f"{line.name}: " if line.name else ""
    findings = overload_findings(result)
    proof = "with the fewest workers proven" if findings else "proven"
    yield f"{name}{counted(len(result.cases), 'case')}, {proven} {proof}."
    yield from findings
    yield from walking_findings(line, result)
    yield from _reasons(result)


def case_name(kind: StudyKind.ValueType, case: StudyCase) -> str:
    """The case in words, such as "cycle time 60" or "ergonomics + zones"."""
    if kind == StudyKind.STUDY_KIND_WALKING:
        return "walking" if case.walking else "no walking"
    if kind not in _SWEPT:
        return " + ".join(name for name in _SWITCHES if getattr(case, name)) or "no rules"
    ((column, value),) = _question(kind, case).items()
    return f"{column.replace('_', ' ')} {_text(value)}"


def status_word(case: StudyCase) -> str:
    """The case's status in lower case, or "not run"."""
    if not case.HasField("solution"):
        return "not run"
    return SolveStatus.Name(case.solution.status).removeprefix("SOLVE_STATUS_").lower()


def _reasons(result: StudyResult) -> Iterator[str]:
    reasons = {
        case_name(result.kind, case): case.solution.explanation
        for case in result.cases
        if case.solution.status == SolveStatus.SOLVE_STATUS_INFEASIBLE
    }
    if len(reasons) == len(result.cases) > 1 and len(set(reasons.values())) == 1:
        yield f"In every case: {result.cases[0].solution.explanation}."
    else:
        yield from (f"With {name}: {reason}." for name, reason in reasons.items())


def _question(kind: StudyKind.ValueType, case: StudyCase) -> dict[str, Cell]:
    if kind in _SWEPT:
        return {_SWEPT[kind]: "none" if math.isinf(case.value) else case.value}
    switches = ("walking",) if kind == StudyKind.STUDY_KIND_WALKING else _SWITCHES
    return {name: "on" if getattr(case, name) else "off" for name in switches}


def _answer(case: StudyCase, *, with_moves: bool) -> dict[str, Cell]:
    solution = case.solution
    figures: dict[str, Cell] = {"highest_strain": case.highest_strain}
    if with_moves:
        figures = {"moves": len(solution.rebalancing.moves), **figures}
    if case.HasField("walking"):
        figures["walking_time"] = case.walking_cost.time
        figures |= {name: getattr(case.walking_cost, name) for name in _OVERRUNS}
    elif not case.HasField("value"):
        figures |= {name: getattr(case, name) for name in _VIOLATIONS}
    return {
        "workers": solution.workers or None,
        "lower_bound": solution.lower_bound or None,
        "status": status_word(case),
        **(figures if solution.workers else dict.fromkeys(figures)),
    }


def _overload(case: StudyCase) -> dict[str, Cell]:
    sequence = case.solution.sequence
    figures: dict[str, Cell] = {
        "spacing_faults": sequence.spacing_faults,
        "overload": sequence.overload,
        "helpers": case.helpers,
        "workers_and_helpers": case.solution.workers + case.helpers,
    }
    return figures if case.HasField("helpers") else dict.fromkeys(figures)


def _text(cell: Cell, column: str = "") -> str:
    if isinstance(cell, float) and column.endswith("helpers"):
        return worth_text(cell)
    if isinstance(cell, float):
        return amount(ticks(cell))
    return "-" if cell is None else str(cell)
