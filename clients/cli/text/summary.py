"""A solution as rows of text for people."""

from collections import defaultdict
from collections.abc import Iterator

from rich.cells import cell_len

from taktline.clients.cli.terminal import escaped
from taktline.clients.cli.text.conflict import no_balance_rows
from taktline.clients.cli.text.phrases import engine_name, move_counts, result_and_bound
from taktline.clients.cli.text.rebalancing import move_rows, review_rows
from taktline.model.weights import ticks
from taktline.model.wording import amount, counted
from taktline.v1.line_pb2 import Line
from taktline.v1.solution_pb2 import (
    Assignment,
    Solution,
    SolveStatus,
    StopReason,
)

_STOPS = {
    StopReason.STOP_REASON_PROOF: "Proven",
    StopReason.STOP_REASON_TIME_LIMIT: "Reached the time limit",
    StopReason.STOP_REASON_WORK_LIMIT: "Reached the work limit",
    StopReason.STOP_REASON_CANCELLED: "Cancelled",
    StopReason.STOP_REASON_EXHAUSTED: "Had nothing left to try",
    StopReason.STOP_REASON_ENGINE_KILLED: "The engine was killed",
}


def solution_rows(line: Line, solution: Solution, width: int) -> Iterator[str]:
    """The headline comes after the table, so that it stays in sight however long the line."""
    name = f"{line.name}: " if line.name else ""
    stop = _STOPS.get(solution.stop_reason, "Stopped")
    stop += f" after {solution.elapsed.ToMilliseconds() / 1000:.1f} s"
    assignments = solution.balance.assignments
    if not assignments:
        proven = solution.status == SolveStatus.SOLVE_STATUS_INFEASIBLE
        yield from review_rows(solution.rebalancing)
        yield name + ("infeasible: no balance exists." if proven else "no balance found.")
        yield from no_balance_rows(solution)
        yield f"{stop}." if proven else f"{stop}. A balance may still exist."
        return

    crews: dict[tuple[str, int], list[Assignment]] = defaultdict(list)
    for assignment in assignments:
        crews[assignment.station, assignment.worker].append(assignment)
    cycle = ticks(solution.cycle_time or line.cycle_time)
    yield from _table(crews, cycle, width)
    yield ""
    yield from review_rows(solution.rebalancing)
    yield from move_rows(solution.rebalancing)
    yield name + _headline(solution)
    stations = counted(len({station for station, _ in crews}), "station")
    loads = [_load(crew) for crew in crews.values()]
    cycle_time = f"{amount(cycle)} {line.time_unit}".rstrip()
    efficiency = sum(loads) / (cycle * len(loads))
    yield f"Cycle {cycle_time}, {stations} in use, efficiency {efficiency:.1%}."
    if len(loads) > 1:
        yield f"Loads from {amount(min(loads))} to {amount(max(loads))}."
    yield from _overruns(solution, cycle)
    if solution.HasField("rebalancing"):
        yield f"{move_counts(solution.rebalancing)}."
    if solution.explanation:
        yield f"Note: {solution.explanation}."
    if solution.engine:
        found_after = solution.found_after.ToMilliseconds() / 1000
        stop += f"; {engine_name(solution)} found the balance after {found_after:.1f} s"
    yield f"{stop}."


def _headline(solution: Solution) -> str:
    if solution.status != SolveStatus.SOLVE_STATUS_OPTIMAL:
        return f"{result_and_bound(solution)}."
    workers = counted(solution.workers, "worker")
    if solution.HasField("cycle_time_bound"):
        return f"cycle {amount(ticks(solution.cycle_time))} with {workers}, optimal."
    return f"{workers}, optimal."


def _overruns(solution: Solution, cycle: int) -> Iterator[str]:
    """On a mixed line, who drifts past the cycle on which workpiece."""
    loads = solution.worker_loads
    cases = {
        f'On "{model}"': [each.model_loads[model] for each in loads]
        for model in (sorted(loads[0].model_loads) if loads else [])
    }
    full = [each.full_load for each in loads]
    if full != [max(each.model_loads.values(), default=each.load) for each in loads]:
        cases["With every option"] = full
    for case, times in cases.items():
        if over := [excess for time in times if (excess := ticks(time) - cycle) > 0]:
            late = counted(len(over), "worker")
            yield f"{case}: {late} past the cycle, by up to {amount(max(over))}."


def _table(crews: dict[tuple[str, int], list[Assignment]], cycle: int, width: int) -> Iterator[str]:
    cells, tasks = [("Station", "Worker", "Load", "Busy")], [["Tasks (start-end)"]]
    for (station, worker), crew in crews.items():
        load = _load(crew)
        cells.append((escaped(station), str(worker), amount(load), f"{load / cycle:.0%}"))
        tasks.append([_slot(assignment) for assignment in crew])
    widths = [max(map(cell_len, column)) for column in zip(*cells, strict=True)]
    for (station, *figures), slots in zip(cells, tasks, strict=True):
        padded = station + " " * (widths[0] - cell_len(station))
        lead = "  ".join([padded, *map(str.rjust, figures, widths[1:]), ""])
        yield from _wrapped(lead, slots, width)


def _load(crew: list[Assignment]) -> int:
    return sum(ticks(assignment.end) - ticks(assignment.start) for assignment in crew)


def _slot(assignment: Assignment) -> str:
    start, end = amount(ticks(assignment.start)), amount(ticks(assignment.end))
    return f"{escaped(assignment.task)} ({start}-{end})"


def _wrapped(lead: str, slots: list[str], width: int) -> Iterator[str]:
    """Breaks between tasks only, since an id may hold spaces."""
    row = lead + slots[0]
    for slot in slots[1:]:
        if cell_len(f"{row}, {slot},") <= width:
            row += f", {slot}"
        else:
            yield f"{row},"
            row = " " * cell_len(lead) + slot
    yield row
