"""Numbers the fronts of a line of up to 128 blocks, and remembers what each person makes of each.

Many crews reach the same front, so a person's loads are listed once for all of them.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from taktline.heuristics.beam import tuning
from taktline.heuristics.beam.lone_line import LoneLine
from taktline.heuristics.kernels.bits import bit_count
from taktline.heuristics.kernels.decorators import expanded, inlined, kernel, overflowing
from taktline.heuristics.state.layout import Records
from taktline.model.problem.lists import Ints

RECORD = np.dtype(
    # Its blocks and their number. `crew` is the last that reached it, in whose lists it has a link.
    [("words", np.int64, (2,)), *((name, np.int32) for name in ("size", "crew", "link"))],
    align=True,
)
STEP = np.dtype([(name, np.int64) for name in ("position", "low", "high", "room", "shortest")])
"""The next candidate to try, the blocks done, and the least time among those passed over."""
CURSOR = np.dtype([(name, np.int64) for name in ("fronts", "loads", "effort", "is_full")])
_SPREADER = 0x2545F4914F6CDD1D


class Fronts(NamedTuple):
    """The fronts so far. The empty one has the number 0. Seen from behind, blocks count down."""

    cycle: int
    times: Ints
    waits: Ints
    """For each block, the two words of its predecessors."""
    records: Records
    slots: NDArray[np.int32]
    """The fronts' numbers, as a hash table."""
    grown: NDArray[np.int32]
    listed: NDArray[np.int32]
    """The fronts that full loads lead to, and by front and person their range. It ends at 0 if it
    has not been listed."""
    candidates: Ints
    steps: Records
    cursor: Records


def new_fronts(line: LoneLine, backward: bool) -> Fronts:
    """Only the empty front, at one end of the line."""
    (people, blocks), before = line.times.shape, line.successors if backward else line.predecessors
    number = np.arange(blocks)[:: -1 if backward else 1]
    waits = np.zeros((blocks, 128), np.bool_)
    waits[number[before.owners()], number[before.items]] = True
    return Fronts(
        line.cycle,
        times=np.ascontiguousarray(line.times[:, number]),
        waits=np.packbits(waits, axis=1, bitorder="little").view(np.int64),
        records=np.zeros(tuning.MOST_FRONTS, RECORD),
        slots=np.zeros(2 * tuning.MOST_FRONTS, np.int32),
        grown=np.zeros(tuning.MOST_LISTED_LOADS, np.int32),
        listed=np.zeros((tuning.MOST_FRONTS, people, 2), np.int32),
        candidates=np.zeros(blocks, np.int64),
        steps=np.zeros(blocks + 1, STEP),
        cursor=np.array([(1, 1, 0, 0)], CURSOR),
    )


@expanded
def loads_of(fronts: Fronts, front: int, person: int) -> NDArray[np.int32]:
    """The fronts that the person makes of this one, once they are listed."""
    return fronts.grown[fronts.listed[front, person, 0] : fronts.listed[front, person, 1]]


@kernel
@overflowing
def list_loads(fronts: Fronts, front: int, person: int) -> None:
    """Walks depth first through the person's loads, and notes those to which no block would fit."""
    cursor, times, root = fronts.cursor[0], fronts.times[person], fronts.steps[0]
    low, high, count = fronts.records[front].words[0], fronts.records[front].words[1], 0
    root.low, root.high = low, high
    root.position, root.room, root.shortest = 0, fronts.cycle, fronts.cycle + 1
    for block in range(len(times)):
        if times[block] <= fronts.cycle and _is_ready(fronts, block, low, high):
            low, high = _with(block, low, high)
            fronts.candidates[count], count = block, count + 1
    fronts.listed[front, person, 0], depth, effort = cursor.loads, 0, len(times)
    while depth >= 0 and not cursor.is_full:
        step, effort = fronts.steps[depth], effort + 2
        if step.position == count:
            if depth and step.room < step.shortest:
                fronts.grown[cursor.loads] = _number(fronts, step.low, step.high)
                cursor.loads, effort = cursor.loads + 1, effort + 30
            depth -= 1
            cursor.is_full = effort > tuning.MOST_LISTING_EFFORT or _is_full(fronts)
            continue
        block, step.position = fronts.candidates[step.position], step.position + 1
        if times[block] <= step.room and _is_ready(fronts, block, step.low, step.high):
            deeper, depth = fronts.steps[depth + 1], depth + 1
            deeper.low, deeper.high = _with(block, step.low, step.high)
            deeper.position, deeper.room = step.position, step.room - times[block]
            deeper.shortest, step.shortest = step.shortest, min(step.shortest, times[block])
    fronts.listed[front, person, 1] = cursor.loads
    cursor.effort += 2 * effort


@inlined
def _is_full(fronts: Fronts) -> bool:
    cursor = fronts.cursor[0]
    return bool(cursor.loads == len(fronts.grown) or cursor.fronts == len(fronts.records))


@inlined
def _is_ready(fronts: Fronts, block: int, low: int, high: int) -> bool:
    is_done = (low if block < 64 else high) >> (block & 63) & 1
    return not is_done | (fronts.waits[block, 0] & ~low) | (fronts.waits[block, 1] & ~high)


@inlined
def _with(block: int, low: int, high: int) -> tuple[int, int]:
    bit = np.int64(1) << (block & 63)
    return (low | bit, high) if block < 64 else (low, high | bit)  # type: ignore[return-value]


@inlined
@overflowing
def _number(fronts: Fronts, low: int, high: int) -> int:
    """The front's number. A new one gets the next."""
    mixed, last = (low ^ low >> 29 ^ high * _SPREADER) * _SPREADER, len(fronts.slots) - 1
    slot = mixed >> 40 & last
    while fronts.slots[slot]:
        words = fronts.records[fronts.slots[slot]].words
        if words[0] == low and words[1] == high:
            return int(fronts.slots[slot])
        slot = slot + 1 & last
    cursor = fronts.cursor[0]
    new, fronts.slots[slot] = fronts.records[cursor.fronts], cursor.fronts
    new.words[0], new.words[1], new.size = low, high, bit_count(low) + bit_count(high)
    cursor.fronts += 1
    return int(cursor.fronts - 1)
