"""Anneals stretches of a sequence: for the spacing alone, or for overload with no more faults."""

from collections.abc import Sequence
from math import log
from typing import NamedTuple

from taktline.heuristics.kernels.decorators import entry, inlined, kernel
from taktline.heuristics.kernels.reference import by_reference
from taktline.heuristics.kernels.rng import below, uniform
from taktline.heuristics.sequencing import tuning
from taktline.heuristics.sequencing.lateness import (
    reversal_estimate,
    reverse_rows,
    run_line,
    swap_estimate,
)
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
    """The kinds at those positions: at the end, and when the faults were fewest."""
    work: float


class SequenceAnnealing(NamedTuple):
    """The parameters of one turn of annealing, at one temperature."""

    temperature: float
    """The temperature is in faults if there are no lanes, and else in the lanes' steps."""
    work: float
    faults_to_save: int
    """Without lanes, the turn ends once so many faults are saved."""
    seed: int


def anneal_stretches(
    problem: SequenceProblem,
    lanes: Lanes,
    sequence: Ints,
    parts: Sequence[range],
    turn: SequenceAnnealing,
) -> Annealed:
    """Anneals parts of a sequence. No run of a spacing rule may reach from one to another."""
    stretches, positions = new_stretches(problem, lanes, sequence, parts, turn.seed)
    effort = _anneal(stretches, turn.temperature, turn.work * EFFORT_PER_WORK, turn.faults_to_save)
    slots = stretches.free[:, 0]
    kinds, best_kinds = stretches.kinds[slots], stretches.best_kinds[slots]
    return Annealed(positions, kinds, best_kinds, effort / EFFORT_PER_WORK)


@entry
def _anneal(arrays: Stretches, temperature: float, effort: float, faults_to_save: int) -> float:
    """Tries batches of moves until the effort is spent, and returns what they took."""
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
        tried = _try_batch(stretches, -temperature * log(uniform(stretches.rng)))
        totals.steps += tried * steps + tuning.BATCH * tuning.SPACING_STEPS_PER_EFFORT
        spent = totals.steps / tuning.SPACING_STEPS_PER_EFFORT
        spent += totals.lanes / tuning.LANES_PER_EFFORT
    return spent


@inlined
def _try_batch(stretches: Stretches, allowance: float) -> int:
    """Tries moves of one slot with several others, and says how many.

    Together they may cost the allowance.
    """
    rng, free, has_lanes = stretches.rng, stretches.free, len(stretches.lanes.groups) > 0
    row = below(rng, len(free))
    if not has_lanes and below(rng, 16) < tuning.FOCUSED_IN_16:
        row = _next_at_fault(stretches, row)
    slot, reverses = free[row, 0], below(rng, 16) < tuning.REVERSALS_IN_16
    begin = max(free[row, 1], slot - tuning.LONGEST_REVERSAL)
    end = min(free[row, 2], slot + tuning.LONGEST_REVERSAL)
    side, tried = _side_to_match(stretches, slot), 0
    partners, neighbour = stretches.lanes.partners, stretches.kinds[slot - side]
    for _ in range(tuning.BATCH):
        if not side:
            other = begin + below(rng, end - begin) if reverses else free[below(rng, len(free)), 0]
        else:  # Either move brings a partner of the neighbour to this slot.
            other = stretches.slots[partners[neighbour, below(rng, partners.shape[1])]]
            if other < 0 or (reverses and not (begin <= other < end and (other - slot) * side > 0)):
                continue
        tried += 1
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
                if reverses:
                    _run_changed(stretches, first, last, reverses, -1)
    return tried


@inlined
def _side_to_match(stretches: Stretches, slot: int) -> int:
    """1 to seek a partner for the workpiece before the slot, -1 for the one after, 0 for none."""
    partners = stretches.lanes.partners
    if not partners.shape[1] or below(stretches.rng, 16) >= tuning.PARTNERED_IN_16:
        return 0
    side = 2 * below(stretches.rng, 2) - 1
    return side if stretches.kinds[slot - side] < len(partners) else 0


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
    """Swaps two kinds, or reverses a run of them. Making a move again takes it back."""
    kinds = stretches.kinds
    for step in range((last + 1 - first) // 2 if reverses else 1):
        one, other = first + step, last - step
        kinds[one], kinds[other] = kinds[other], kinds[one]
        if stretches.lanes.partners.shape[1]:
            stretches.slots[kinds[one]], stretches.slots[kinds[other]] = one, other


@kernel
def _move_and_run(stretches: Stretches, first: int, last: int, reverses: bool) -> int:
    _move_kinds(stretches, first, last, reverses)
    change = reverse_rows(stretches, first, last) if reverses else 0
    return change + _run_changed(stretches, first, last, reverses, 1)


@kernel
def _run_changed(
    stretches: Stretches, first: int, last: int, reverses: bool, direction: int
) -> int:
    one, other = (first, last) if direction > 0 else (last, first)
    if reverses:
        other += direction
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
