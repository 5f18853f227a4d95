"""What a move does to the spacing faults. The slots of a move are `first` and `last`, in order.

Unsigned indices spare numba its test for negative ones, which would double the time of a move.
"""

import numpy as np

from taktline.heuristics.kernels.decorators import inlined, kernel
from taktline.heuristics.sequencing.stretches import Stretches


@inlined
def _mark(stretches: Stretches, rule: int, slot: int) -> int:
    return int(stretches.marks[np.uint64(rule), np.uint64(slot)])


@inlined
def _excess(stretches: Stretches, rule: int, slot: int) -> int:
    return int(stretches.excess[np.uint64(rule), np.uint64(slot)])


@inlined
def _change(stretches: Stretches, rule: int, end: int, gain: int) -> int:
    """The change in the faults of the run that ends at a slot, if it gains so many marks."""
    excess = _excess(stretches, rule, end)
    return max(0, excess + gain) - max(0, excess)


@inlined
def swap_faults(stretches: Stretches, first: int, last: int) -> int:
    """The change in faults if two workpieces change places."""
    total = 0
    for rule in range(len(stretches.out_of)):
        gain = _mark(stretches, rule, last) - _mark(stretches, rule, first)
        if gain:
            size, change = stretches.out_of[rule], 0
            for step in range(min(size, last - first)):
                change += _change(stretches, rule, first + step, gain)
                change += _change(stretches, rule, last + size - 1 - step, -gain)
            total += stretches.weights[rule] * change
    return total


@inlined
def reversal_faults(stretches: Stretches, first: int, last: int) -> int:
    """The change in faults if a run is reversed. Only the runs across one of its ends change."""
    total = 0
    for rule in range(len(stretches.out_of)):
        size, gain, change = stretches.out_of[rule], 0, 0
        for step in range(min(size - 1, last - first)):
            gain += _mark(stretches, rule, last - step) - _mark(stretches, rule, first + step)
            change += _change(stretches, rule, first + step, gain)
            change += _change(stretches, rule, last + size - 1 - step, -gain)
        total += stretches.weights[rule] * change
    return total


@kernel
def swap_marks(stretches: Stretches, first: int, last: int) -> None:
    """Makes a swap in the marks and the runs."""
    for rule in range(len(stretches.out_of)):
        gain = _mark(stretches, rule, last) - _mark(stretches, rule, first)
        if gain:
            marks, excess = stretches.marks[rule], stretches.excess[rule]
            marks[first], marks[last] = marks[last], marks[first]
            for step in range(stretches.out_of[rule]):
                excess[first + step] += gain
                excess[last + step] -= gain


@kernel
def reverse_marks(stretches: Stretches, first: int, last: int) -> None:
    """Makes a reversal in the marks and the runs."""
    for rule in range(len(stretches.out_of)):
        marks = stretches.marks[rule]
        for step in range((last + 1 - first) // 2):
            one, other = np.uint64(first + step), np.uint64(last - step)
            marks[one], marks[other] = marks[other], marks[one]
        count_runs(stretches, rule, first, last + stretches.out_of[rule])
    stretches.totals[0].steps += 2 * len(stretches.out_of) * (last - first)


@kernel
def count_runs(stretches: Stretches, rule: int, begin: int, end: int) -> None:
    """Sets the excess of the rule's runs that end at these slots, which all must be full."""
    size, count = stretches.out_of[rule], 0
    excess, limits = stretches.excess[rule], stretches.limits[rule]
    for slot in range(begin + 1 - size, begin):
        count += _mark(stretches, rule, slot)
    for slot in range(begin, end):
        count += _mark(stretches, rule, slot)
        excess[np.uint64(slot)] = count - limits[np.uint64(slot)]
        count -= _mark(stretches, rule, slot + 1 - size)


@inlined
def is_at_fault(stretches: Stretches, rule: int, slot: int) -> bool:
    """Whether the slot's workpiece is one of too many in some run of the rule."""
    for step in range(stretches.out_of[rule] if _mark(stretches, rule, slot) else 0):
        if _excess(stretches, rule, slot + step) > 0:
            return True
    return False
