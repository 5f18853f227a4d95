"""A solution as rows of text for people."""

from collections.abc import Iterator

from taktline.clients.cli.text.no_balance import no_balance_rows
from taktline.clients.cli.text.phrases import (
    engine_name,
    is_sequence_alone,
    move_counts,
    result_and_proof,
)
from taktline.clients.cli.text.rebalancing import move_rows, review_rows
from taktline.clients.cli.text.sequences import cost_rows, fault_rows, launch_rows, proof_words
from taktline.clients.cli.text.worker_table import worker_rows
from taktline.model.run_problem import times_vary
from taktline.model.time_units import SECONDS, unit_named
from taktline.model.valid_line import ValidLine
from taktline.model.weights import ticks
from taktline.model.wording import amount, counted, transition_words
from taktline.report.balance.floor import Floor
from taktline.report.run_words import OWN_CONFIDENCE, run_sentences
from taktline.report.sections.progress import STOPS
from taktline.v1.solution_pb2 import Solution, SolveStatus


def solution_rows(valid: ValidLine, solution: Solution, width: int) -> Iterator[str]:
    """A whole solution. Its headline comes after the table, to stay in sight on a long line."""
    line = valid.message
    name = f"{line.name}: " if line.name else ""
    stop = STOPS.get(solution.stop_reason, "Stopped")
    stop += f" after {solution.elapsed.ToMilliseconds() / 1000:.1f} s"
    if is_sequence_alone(solution):
        yield from _sequence_alone_rows(valid, solution, width)
        found_after = solution.found_after.ToMilliseconds() / 1000
        yield f"{stop}; the sequence was found after {found_after:.1f} s."
        return
    if not solution.balance.assignments:
        proven = solution.status == SolveStatus.SOLVE_STATUS_INFEASIBLE
        yield from review_rows(solution.rebalancing)
        yield name + ("infeasible: no balance exists." if proven else "no balance found.")
        yield from no_balance_rows(solution)
        yield f"{stop}." if proven else f"{stop}. A balance may still exist."
        return

    if solution.cycle_time not in (0, line.cycle_time):
        valid = valid.with_cycle(solution.cycle_time)
    floor, sequence = Floor(valid, solution.balance), solution.sequence
    yield from worker_rows(valid, floor, width)
    yield ""
    yield from review_rows(solution.rebalancing)
    yield from move_rows(valid, solution.rebalancing)
    if sequence.orders:
        yield from _sequence_rows(valid, solution, width)
    yield f"{name}{result_and_proof(solution)}."
    yield from _figures(valid, floor)
    if sequence.orders:
        yield f"The {proof_words(valid, sequence)}."
    else:
        yield from _overruns(solution, floor)
    yield from _output_rows(valid, solution)
    if solution.HasField("rebalancing"):
        yield f"{move_counts(solution.rebalancing)}."
    if solution.explanation:
        yield f"Note: {solution.explanation}."
    if solution.engine:
        found_after = solution.found_after.ToMilliseconds() / 1000
        found = "found the balance"
        if sequence.orders or solution.extra_workers:  # The aims have changed it much since.
            found = f"reached {counted(solution.workers - solution.extra_workers, 'worker')}"
        stop += f"; {engine_name(solution)} {found} after {found_after:.1f} s"
    yield f"{stop}."


def _output_rows(valid: ValidLine, solution: Solution) -> Iterator[str]:
    line = valid.message
    if solution.HasField("run"):
        yield from run_sentences(line, solution.run)
    elif times_vary(line):
        how = "A U cannot be simulated." if line.u_shaped else "`taktline simulate` says how much."
        yield f"Times vary, so the line may make less than planned. {how}"
        yield from [OWN_CONFIDENCE] * bool(line.safety_deviations)
    elif line.people and solution.HasField("cycle_time_bound") and unit_named(line.time_unit):
        hour = 3600 / SECONDS[str(unit_named(line.time_unit))]
        yield f"This crew makes {hour / solution.cycle_time:,.1f} units an hour."


def _sequence_rows(line: ValidLine, solution: Solution, width: int) -> Iterator[str]:
    yield from launch_rows(line, solution.sequence, width)
    yield ""
    yield from fault_rows(line, solution.sequence)
    yield from cost_rows(line, solution.sequence, solution.cycle_time)
    yield ""


def _sequence_alone_rows(line: ValidLine, solution: Solution, width: int) -> Iterator[str]:
    sequence, name = solution.sequence, line.message.name
    yield from _sequence_rows(line, solution, width)
    yield f"{f'{name}: the' if name else 'The'} {proof_words(line, sequence)}."
    if solution.workers:
        cycle = f"{amount(ticks(solution.cycle_time))} {line.message.time_unit}".rstrip()
        yield f"The balance is as given: {counted(solution.workers, 'worker')}, cycle {cycle}."
    elif line.tasks:
        yield "Only the spacing counts. For the overload, give a balance too."


def _figures(line: ValidLine, floor: Floor) -> Iterator[str]:
    stations = f"{counted(len(floor.manned), 'station')} in use"
    if copied := sum(station.copies > 1 for station in floor.manned):
        stations += f" ({copied} with copies)"
    cycle_time = f"{amount(line.cycle)} {line.message.time_unit}".rstrip()
    paid = line.cycle * floor.head_count
    shares = f"efficiency {sum(worker.load for worker in floor.workers) / paid:.1%}"
    if line.has_transitions:
        shares += f", {transition_words(line.message)} {floor.walking / paid:.1%}"
    yield f"Cycle {cycle_time}, {stations}, {shares}."
    if len(loads := [round(worker.load / worker.copies) for worker in floor.workers]) > 1:
        per_cycle = " per cycle" if copied else ""
        yield f"Loads from {amount(min(loads))} to {amount(max(loads))}{per_cycle}."


def _overruns(solution: Solution, floor: Floor) -> Iterator[str]:
    """On a mixed line, who drifts past the station's time on which workpiece, walks included."""
    loads, workers = solution.worker_loads, {worker.seat: worker for worker in floor.workers}
    own = [workers[each.station, each.worker] for each in loads]
    cases = {
        f'On "{model}"': [each.model_loads[model] for each in loads]
        for model in (sorted(loads[0].model_loads) if loads else [])
    }
    full = [each.full_load for each in loads]
    if full != [max(each.model_loads.values(), default=each.load) for each in loads]:
        cases["With every option"] = full
    for case, times in cases.items():
        over = [
            excess
            for time, each in zip(times, own, strict=True)
            if (excess := ticks(time) + each.walking - each.time) > 0
            for _ in range(each.copies)
        ]
        if over:
            late = counted(len(over), "worker")
            yield f"{case}: {late} past the cycle, by up to {amount(max(over))}."
