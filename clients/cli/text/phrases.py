"""The words that progress and summary share."""

from taktline.model.changes import transfers
from taktline.model.weights import ticks
from taktline.model.wording import ENGINE_NAMES, amount, counted
from taktline.v1.solution_pb2 import Engine, Rebalancing, Sequence, Solution, SolveStatus

_ENGINES = ENGINE_NAMES | {Engine.ENGINE_UNSPECIFIED: "as given"}


def is_sequence_alone(solution: Solution) -> bool:
    """Whether a solution is of `sequence`, which keeps its balance and has no bound on workers."""
    return solution.HasField("sequence") and not solution.lower_bound


def outcome(solution: Solution) -> str:
    """All that a search has found, in one row. It needs neither the balance nor the orders."""
    sequence = solution.sequence
    if is_sequence_alone(solution):
        return f"{sequence_costs(sequence)}, {'' if sequence.proven else 'not '}proven best"
    of_sequence = f"; {sequence_costs(sequence)}" if solution.HasField("sequence") else ""
    return result_and_proof(solution) + of_sequence


def result_and_proof(solution: Solution) -> str:
    """The workers or the cycle, and either that it is optimal or its bound and gap."""
    if solution.extra_workers and solution.workers - solution.extra_workers == solution.lower_bound:
        return f"{_workers(solution)}, which is optimal"
    if solution.status != SolveStatus.SOLVE_STATUS_OPTIMAL:
        return result_and_bound(solution)
    return f"{_result(solution)}, optimal"


def result_and_bound(solution: Solution) -> str:
    """The workers, or else the cycle; its bound; and the gap as a share of the first."""
    if solution.HasField("cycle_time_bound"):
        cycle, bound = solution.cycle_time, solution.cycle_time_bound
        return f"{_result(solution)}, bound {amount(ticks(bound))}, gap {1 - bound / cycle:.1%}"
    gap = 1 - solution.lower_bound / max(solution.workers - solution.extra_workers, 1)
    return f"{_result(solution)}, bound {solution.lower_bound}, gap {gap:.1%}"


def sequence_costs(sequence: Sequence) -> str:
    """The spacing faults, and the overload if there is a balance."""
    faults = counted(sequence.spacing_faults, "spacing fault")
    if not sequence.HasField("overload"):
        return faults
    return f"{faults}, overload {amount(ticks(sequence.overload))}"


def move_counts(rebalancing: Rebalancing) -> str:
    """How many tasks change station, and how many change worker."""
    moves = counted(len(rebalancing.moves), "move")
    words = f"{moves}, {counted(len(rebalancing.worker_changes), 'change')} of worker"
    if changes := rebalancing.person_changes:
        stand_ins = sum(not each.from_station for each in changes)
        moved = counted(len(transfers(rebalancing)), "person")
        words += f", {moved} at another station, {counted(stand_ins, 'stand-in')}"
    return words


def engine_name(solution: Solution) -> str:
    """The engine that found the balance. A newer server's may be unknown here."""
    return _ENGINES.get(solution.engine, "the search")


def _result(solution: Solution) -> str:
    if solution.HasField("cycle_time_bound"):
        return f"cycle {amount(ticks(solution.cycle_time))} with {_workers(solution)}"
    return _workers(solution)


def _workers(solution: Solution) -> str:
    """The workers in words, ending on the count that bounds and proofs speak of."""
    workers, extra = counted(solution.workers, "worker"), solution.extra_workers
    return f"{workers}: {extra} extra on top of {solution.workers - extra}" if extra else workers
