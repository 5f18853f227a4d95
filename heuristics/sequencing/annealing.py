"""Anneals stretches of a sequence: for the spacing alone, or for overload with no more faults."""

from collections.abc import Sequence
from math import log
from typing import NamedTuple

from taktline.heuristics.kernels.decorators import entry, inlined, kernel
from taktline.heuristics.kernels.reference import by_reference
from taktline.heuristics.kernels.rng import below, uniform
from taktline.heuristics.sequencing import tuning
from taktline.heuristics.sequencing.lateness import reversal_estimate, run_line, swap_estimate
from taktline.heuristics.sequencing.spacing import (
    count_runs,
    is_at_fault,
    reversal_faults,
    reverse_marks,
    swap_faults,
    swap_marks,
)
from taktline.heuristics.sequencing.stretches import Lanes, Stretches, new_stretches
from taktline.heuristics.state.tuning import EFFORT_PER_WORK
from taktline.model.problem.lists import Ints
from taktline.model.sequences.problem import SequenceProblem


class Annealed(NamedTuple):
    """What became of some stretches."""

    positions: Ints
    kinds: Ints
    best_kinds: Ints
    """For each of those positions: at the end, and when the faults were fewest."""
    work: float


class SequenceAnnealing(NamedTuple):
    """One turn at one temperature."""

    temperature: float
    """In faults if there are no lanes, and else in the lanes' steps."""
    work: float
    faults_to_save: int
    """Without lanes, it ends once so many are saved."""
    seed: int


def anneal_stretches(
    problem: SequenceProblem,
    lanes: Lanes,
    sequence: Ints,
    parts: Sequence[range],
    turn: SequenceAnnealing,
) -> Annealed:
    """No run of a spacing rule may reach from one of the parts to another."""
    stretches, positions = new_stretches(problem, lanes, sequence, parts, turn.seed)
    effort = _anneal(stretches, turn.temperature, turn.work * EFFORT_PER_WORK, turn.faults_to_save)
    slots = stretches.free[:, 0]
    kinds, best_kinds = stretches.kinds[slots], stretches.best_kinds[slots]
    return Annealed(positions, kinds, best_kinds, effort / EFFORT_PER_WORK)


@entry
def _anneal(arrays: Stretches, temperature: float, effort: float, faults_to_save: int) -> float:
    """Returns the effort that it spent."""
    stretches = by_reference(arrays)
    totals, has_lanes, steps = stretches.totals[0], len(stretches.lanes.groups) > 0, 0
    for rule in range(len(stretches.out_of)):
        count_runs(stretches, rule, stretches.out_of[rule] - 1, len(stretches.kinds))
        steps += stretches.out_of[rule]
    for direction in (1, -1):
        if has_lanes:
            run_line(stretches, 0, len(stretches.kinds) - 1, direction)
    spent = 0.0
    while spent < effort and (has_lanes or -totals.faults < faults_to_save):
        _try_batch(stretches, -temperature * log(uniform(stretches.rng)))
        totals.steps += tuning.BATCH * (steps + tuning.SPACING_STEPS_PER_EFFORT)
        spent = totals.steps / tuning.SPACING_STEPS_PER_EFFORT
        spent += totals.lanes / tuning.LANES_PER_EFFORT
    return spent


@inlined
def _try_batch(stretches: Stretches, allowance: float) -> None:
    """Tries moves of one slot with several others. Together they may cost the allowance."""
    rng, free, has_lanes = stretches.rng, stretches.free, len(stretches.lanes.groups) > 0
    row = below(rng, len(free))
    if not has_lanes and below(rng, 16) < tuning.FOCUSED_IN_16:
        row = _next_at_fault(stretches, row)
    slot, reverses = free[row, 0], below(rng, 16) < tuning.REVERSALS_IN_16
    begin = max(free[row, 1], slot - tuning.LONGEST_REVERSAL)
    end = min(free[row, 2], slot + tuning.LONGEST_REVERSAL)
    for _ in range(tuning.BATCH):
        other = begin + below(rng, end - begin) if reverses else free[below(rng, len(free)), 0]
        first, last = min(slot, other), max(slot, other)
        if reverses:
            faults = reversal_faults(stretches, first, last)
        elif stretches.kinds[first] != stretches.kinds[last]:
            faults = swap_faults(stretches, first, last)
        else:
            continue
        if not has_lanes:
            if faults <= allowance:
                _move_kinds(stretches, first, last, reverses)
                _keep(stretches, first, last, reverses, faults)
                allowance -= max(0, faults)
        elif faults < 0 or (faults == 0 and _may_pay(stretches, first, last, reverses, allowance)):
            change = _move_and_run(stretches, first, last, reverses)
            if faults < 0 or change <= allowance:
                _run_changed(stretches, first, last, reverses, -1)
                _keep(stretches, first, last, reverses, faults)
                allowance = max(0.0, allowance - max(0, change))
            else:
                _move_and_run(stretches, first, last, reverses)


@inlined
def _next_at_fault(stretches: Stretches, row: int) -> int:
    """The row of a free slot from this one on that breaks some rule, or this one if none does."""
    rule, rows = below(stretches.rng, len(stretches.out_of)), len(stretches.free)
    for step in range(rows):
        at = row + step - (rows if row + step >= rows else 0)
        stretches.totals[0].steps += 1
        if is_at_fault(stretches, rule, stretches.free[at, 0]):
            return at
    return row


@inlined
def _may_pay(stretches: Stretches, first: int, last: int, reverses: bool, most: float) -> bool:
    if last - first <= tuning.EXACT_WITHIN:
        return first != last
    if reverses:
        return reversal_estimate(stretches, first, last) <= most
    return swap_estimate(stretches, first, last) <= most


@kernel
def _move_kinds(stretches: Stretches, first: int, last: int, reverses: bool) -> None:
    """Making a move again takes it back."""
    kinds = stretches.kinds
    for step in range((last + 1 - first) // 2 if reverses else 1):
        kinds[first + step], kinds[last - step] = kinds[last - step], kinds[first + step]


@kernel
def _move_and_run(stretches: Stretches, first: int, last: int, reverses: bool) -> int:
    _move_kinds(stretches, first, last, reverses)
    return _run_changed(stretches, first, last, reverses, 1)


@kernel
def _run_changed(
    stretches: Stretches, first: int, last: int, reverses: bool, direction: int
) -> int:
    if reverses:
        return run_line(stretches, first, last, direction)
    one, other = (first, last) if direction > 0 else (last, first)
    return run_line(stretches, one, one, direction) + run_line(stretches, other, other, direction)


@kernel
def _keep(stretches: Stretches, first: int, last: int, reverses: bool, faults: int) -> None:
    """Brings the marks into line with a move of the kinds."""
    if reverses:
        reverse_marks(stretches, first, last)
    else:
        swap_marks(stretches, first, last)
    totals = stretches.totals[0]
    totals.faults += faults
    if totals.faults < totals.fewest:
        totals.fewest = totals.faults
        for slot in range(len(stretches.kinds)):
            stretches.best_kinds[slot] = stretches.kinds[slot]
