"""What a move does to the overload. The slots of a move are `first` and `last`, in order.

A worker who starts a run of workpieces late adds to its overload all of that lateness which the
run cannot make up for. That much is the drift less `back`. So a move is estimated from the slots
beside its ends, without running the line; the estimate misses only what one end does to the other.
The loops are over 16-bit lanes, which the processor takes many at a time.
"""

import numpy as np

from taktline.heuristics.kernels.decorators import entry, inlined, kernel
from taktline.heuristics.sequencing.stretches import Steps, Stretches
from taktline.heuristics.state.overload import carried_over

_ZERO = np.int16(0)


@inlined
def _beyond(first: np.int16, second: np.int16, drift: np.int16) -> np.int16:
    """How far the sum of two times passes the drift."""
    return max(np.int16(first + second - drift), _ZERO)


@inlined
def _replacement(late: Steps, back: Steps, old: Steps, new: Steps, drifts: Steps) -> int:
    total = np.int32(0)
    for lane in range(len(drifts)):
        around, drift = np.int16(late[lane] + back[lane]), drifts[lane]
        change = np.int16(_beyond(around, new[lane], drift) - _beyond(around, old[lane], drift))
        total = np.int32(total + change)
    return int(total)


@inlined
def _rejoining(before: Steps, first: Steps, last: Steps, after: Steps, drifts: Steps) -> int:
    total = np.int32(0)
    for lane in range(len(drifts)):
        drift = drifts[lane]
        new = _beyond(before[lane], last[lane], drift) + _beyond(first[lane], after[lane], drift)
        old = _beyond(before[lane], first[lane], drift) + _beyond(last[lane], after[lane], drift)
        total = np.int32(total + np.int16(new - old))
    return int(total)


@inlined
def swap_estimate(stretches: Stretches, first: int, last: int) -> int:
    """The change in overload if two workpieces change places."""
    lanes, lateness, total = stretches.lanes, stretches.lateness, 0
    for group in range(len(lanes.groups)):
        begin, end, copies = lanes.groups[group, 0], lanes.groups[group, 1], lanes.groups[group, 2]
        for slot, other in ((first, last), (last, first)):
            total += _replacement(
                lateness[stretches.late[slot - copies], begin:end],
                lateness[stretches.back[slot + copies], begin:end],
                lanes.times[stretches.kinds[slot], begin:end],
                lanes.times[stretches.kinds[other], begin:end],
                lanes.drifts[begin:end],
            )
    stretches.totals[0].lanes += 2 * len(lanes.drifts)
    return total


@inlined
def reversal_estimate(stretches: Stretches, first: int, last: int) -> int:
    """The change in overload if a run is reversed. By itself it has the same either way."""
    lanes, lateness, total = stretches.lanes, stretches.lateness, 0
    for group in range(len(lanes.groups)):
        begin, end, copies = lanes.groups[group, 0], lanes.groups[group, 1], lanes.groups[group, 2]
        for copy in range(copies):
            total += _rejoining(
                lateness[stretches.late[first + copy - copies], begin:end],
                lateness[stretches.back[first + copy], begin:end],
                lateness[stretches.late[last - copy], begin:end],
                lateness[stretches.back[last - copy + copies], begin:end],
                lanes.drifts[begin:end],
            )
        stretches.totals[0].lanes += 2 * copies * (end - begin)
    return total


@kernel
def reverse_rows(stretches: Stretches, first: int, last: int) -> int:
    """A reversed run is as late as it was backwards, but near its ends, which must be run anew.

    Returns the change in overload before that.
    """
    late, back, change = stretches.late, stretches.back, 0
    for slot in range(first, last + 1):
        mirror = first + last - slot
        change += stretches.overloads[back[mirror]] - stretches.overloads[late[slot]]
        late[slot], back[mirror] = back[mirror], late[slot]
    stretches.totals[0].steps += 2 * (last - first)
    return change


@entry
def junction_overloads(late: Steps, drifts: Steps, overloads: np.ndarray) -> None:
    """Sets, for each two rows of lateness, the overload where one meets the other."""
    for one in range(len(late)):
        for other in range(one + 1):
            before, after, total = late[one], late[other], np.int32(0)
            for lane in range(len(drifts)):
                total = np.int32(total + _beyond(before[lane], after[lane], drifts[lane]))
            overloads[one, other] = overloads[other, one] = total


@inlined
def _step(lateness: Steps, previous: Steps, times: Steps, drifts: Steps) -> tuple[int, bool]:
    """Sets the lateness after one workpiece. Returns its overload, and if any lateness changed."""
    overload, changes = np.int32(0), _ZERO
    for lane in range(len(drifts)):
        late, own = carried_over(np.int16(previous[lane] + times[lane]), drifts[lane])
        overload = np.int32(overload + np.int16(own))
        changes = np.int16(changes | (late ^ lateness[lane]))
        lateness[lane] = late
    return int(overload), bool(changes)


@kernel
def run_line(stretches: Stretches, first: int, last: int, direction: int) -> int:
    """Renews `late` for changed slots, or `back` in direction -1, and on until all is as before.

    Returns the change in overload.
    """
    lanes, change, settled = stretches.lanes, 0, 0
    lateness, rows = stretches.lateness, stretches.late if direction > 0 else stretches.back
    most_copies = lanes.groups[-1, 2]
    slot = first if direction > 0 else last
    while 0 <= slot < len(stretches.kinds) and (first <= slot <= last or settled < most_copies):
        overload, settled = 0, settled + 1
        for group in range(len(lanes.groups)):
            begin, end = lanes.groups[group, 0], lanes.groups[group, 1]
            previous = slot - direction * lanes.groups[group, 2]
            if 0 <= previous < len(stretches.kinds):
                own, has_changed = _step(
                    lateness[rows[slot], begin:end],
                    lateness[rows[previous], begin:end],
                    lanes.times[stretches.kinds[slot], begin:end],
                    lanes.drifts[begin:end],
                )
                overload, settled = overload + own, 0 if has_changed else settled
        change += overload - stretches.overloads[rows[slot]]
        stretches.overloads[rows[slot]] = overload
        slot += direction
        stretches.totals[0].lanes += len(lanes.drifts)
    return change
