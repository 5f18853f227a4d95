"""A study's cases as a table, which the terminal, the page and a spreadsheet share."""

import math

from taktline.model.changes import transfers
from taktline.model.weights import ticks
from taktline.model.wording import amount
from taktline.v1.solution_pb2 import SolveStatus
from taktline.v1.study_pb2 import StudyCase, StudyKind, StudyResult

Cell = str | int | float | None

_SWITCHES = ("ergonomics", "zones", "assignment")
_VIOLATIONS = ("ergonomics_violations", "zone_violations", "assignment_violations")
_OVERRUNS = ("overrunning_workers", "mean_overrun", "longest_overrun")
LONGEST_LIST = 40
_HEADINGS = {
    "u_shaped": "U-shaped",
    "stand_ins": "Stand-ins",
    "lower_bound": "Bound",
    "overrunning_workers": "Overrunning",
    "ergonomics_violations": "Over limit",
    "zone_violations": "Zone pairs",
    "assignment_violations": "Misassigned",
    "workers_and_helpers": "Together",
}


def study_table(result: StudyResult) -> tuple[list[str], list[list[Cell]]]:
    """The columns, and a row for each case. A case without a balance has None for its figures."""
    records = [_question(result.kind, case) | _answer(result, case) for case in result.cases]
    return list(records[0]) if records else [], [list(record.values()) for record in records]


def written_table(result: StudyResult) -> list[list[str]]:
    """The table in words for people: the headings, and then a row for each case."""
    columns, rows = study_table(result)
    headings = [_HEADINGS.get(name, name.replace("_", " ").capitalize()) for name in columns]
    return [headings, *(list(map(_text, row, columns)) for row in rows)]


def varied(kind: StudyKind.ValueType) -> str:
    """The name of what a study varies, such as "cycle_time". A newer server's may be unknown."""
    name = StudyKind.Name(kind) if kind in StudyKind.values() else "value"
    return name.removeprefix("STUDY_KIND_").lower()


def case_name(kind: StudyKind.ValueType, case: StudyCase) -> str:
    """The case in words, such as "cycle time 60" or "ergonomics + zones"."""
    if kind == StudyKind.STUDY_KIND_WALKING:
        return "walking" if case.walking else "no walking"
    if kind == StudyKind.STUDY_KIND_ABSENCE:
        return f"{case.absence.person or 'nobody'} absent"
    if kind == StudyKind.STUDY_KIND_SHAPE:
        return "U-shaped" if case.u_shaped else "straight"
    if kind == StudyKind.STUDY_KIND_RULES:
        return " + ".join(name for name in _SWITCHES if getattr(case, name)) or "no rules"
    ((column, value),) = _question(kind, case).items()
    return f"{column.replace('_', ' ')} {_text(value)}"


def status_word(case: StudyCase) -> str:
    """The case's status in lower case, or "not run"."""
    if not case.HasField("solution"):
        return "not run"
    return SolveStatus.Name(case.solution.status).removeprefix("SOLVE_STATUS_").lower()


def worth_text(workers: float) -> str:
    """A number of workers in hundredths. What is very small must not pass for nothing."""
    return "<0.01" if 0 < workers < 0.005 else f"{workers:.2f}"


def _question(kind: StudyKind.ValueType, case: StudyCase) -> dict[str, Cell]:
    if kind == StudyKind.STUDY_KIND_ABSENCE:
        return {"without": case.absence.person}
    if counted := {"output": "crew", "buffers": "places"}.get(varied(kind)):
        return {counted: int(case.value)}
    switches = {"walking": ["walking"], "shape": ["u_shaped"], "rules": _SWITCHES}.get(varied(kind))
    if not switches:
        return {varied(kind): "none" if math.isinf(case.value) else case.value}
    return {name: "on" if getattr(case, name) else "off" for name in switches}


def _answer(result: StudyResult, case: StudyCase) -> dict[str, Cell]:
    solution, cases = case.solution, result.cases
    if result.kind == StudyKind.STUDY_KIND_ABSENCE:
        return _absence(case)
    if any(each.HasField("meets_takt") for each in cases):
        return _output(result, case)
    figures: dict[str, Cell] = {"highest_strain": case.highest_strain}
    if any(each.solution.HasField("rebalancing") for each in cases):
        figures = {"moves": len(solution.rebalancing.moves), **figures}
    if result.kind == StudyKind.STUDY_KIND_WALKING:
        figures["walking_time"] = case.walking_cost.time
        figures |= {name: getattr(case.walking_cost, name) for name in _OVERRUNS}
    elif result.kind == StudyKind.STUDY_KIND_RULES:
        figures |= {name: getattr(case, name) for name in _VIOLATIONS}
    elif case.limited:
        figures["highest_use"] = case.highest_use
    answer: dict[str, Cell] = {
        "workers": solution.workers or None,
        "lower_bound": solution.lower_bound or None,
        "status": status_word(case),
        **(figures if solution.workers else dict.fromkeys(figures)),
    }
    if any(each.HasField("helpers") for each in cases):
        answer |= _overload(case)
    if any(each.unsettled for each in cases):
        answer["unsettled"] = "yes" if case.unsettled else "no"
    return answer


def _absence(case: StudyCase) -> dict[str, Cell]:
    absence, changes = case.absence, case.solution.rebalancing
    figures: dict[str, Cell] = {
        "cycle": case.solution.cycle_time,
        "moves": len(changes.moves),
        "transfers": len(transfers(changes)),
        "stand_ins": ", ".join(e.person for e in changes.person_changes if not e.from_station),
    }
    mended: dict[str, Cell] = {
        "train": f"{absence.trainee} in {absence.skill}",
        "lost_if_trained": absence.lost_output_if_trained,
        "moves_if_trained": absence.moves_if_trained,
    }
    return {
        "lost_output": absence.lost_output if absence.HasField("lost_output") else None,
        **(figures if case.solution.workers else dict.fromkeys(figures)),
        **(mended if absence.trainee else dict.fromkeys(mended)),
    }


def _output(result: StudyResult, case: StudyCase) -> dict[str, Cell]:
    run, figures = case.solution.run, dict[str, Cell]()
    if result.kind == StudyKind.STUDY_KIND_OUTPUT:
        figures |= {"workers": case.solution.workers, "cycle": run.cycle_time}
    figures["time_per_unit"] = float(f"{run.time_per_unit:.4g}")
    figures["margin"] = float(f"{run.time_per_unit_margin:.2g}")
    if run.HasField("shift"):
        figures["units_a_shift"] = round(run.units_per_shift, 1)
    if run.paced:
        figures["stops"] = run.stop_share
    figures["meets_takt"] = "yes" if case.meets_takt else "no"
    if result.kind == StudyKind.STUDY_KIND_BUFFERS:
        earlier = [dict(each.buffers) for each in result.cases if each.value < case.value][-1:] or [
            {}
        ]
        stations = (each.station for each in run.stations)
        new = [at for at in stations if case.buffers.get(at, 0) > earlier[0].get(at, 0)]
        figures["added_after"] = ", ".join(new)
    return figures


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
    if isinstance(cell, float) and column.startswith(("lost_", "stops")):
        return f"{cell:.1%}"
    if column == "added_after" and len(str(cell)) > LONGEST_LIST:
        return f"{str(cell)[:LONGEST_LIST].rpartition(', ')[0]}, ..."
    if isinstance(cell, float):
        return worth_text(cell) if column.endswith("helpers") else amount(ticks(cell))
    return "-" if cell is None else str(cell)
