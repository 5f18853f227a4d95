"""Some stretches of a sequence, laid out in arrays for the kernels.

Each stretch comes with a margin of workpieces on either side, which stay as they are. So memory
does not grow with the book, and threads can work on different stretches at the same time.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from taktline.heuristics.kernels.rng import Rng, new_rng
from taktline.heuristics.sequencing import tuning
from taktline.model.problem.lists import Ints
from taktline.model.sequences.problem import Overruns, SequenceProblem

Steps = NDArray[np.int16]

UNCOUNTED = 2**30
"""The limit of a run that is not full, or does not end on a workpiece of the sequence."""
TOTALS = np.dtype([(name, np.int64) for name in ("faults", "fewest", "steps", "lanes")])
"""The faults now and at their fewest, less those at the start. The others count work."""


class Lanes(NamedTuple):
    """`Overruns`, rounded to steps. A *lane* is a worker, or padding that is never late."""

    times: Steps
    """The overruns by kind and lane, with one more kind for no workpiece at all."""
    drifts: Steps
    groups: Ints
    """For each number of copies: its first lane, its end, and that number."""
    partners: Ints
    """For each kind, some that go well beside it. It has no columns unless they were sought."""


class Stretches(NamedTuple):
    """All that the kernels read and change. A *slot* holds a workpiece of a stretch or margin."""

    kinds: Ints
    best_kinds: Ints
    """For each slot: now, and when the faults were fewest."""
    free: Ints
    """For each slot of a stretch: itself, the first of that stretch, and its end."""
    out_of: Ints
    weights: Ints
    marks: NDArray[np.int8]
    excess: NDArray[np.int32]
    limits: NDArray[np.int32]
    """These are by rule and slot. An excess is the marks of a run, less its limit, at its end."""
    lanes: Lanes
    late: Ints
    back: Ints
    """For each slot, a row: of the lateness after its workpiece, and of the same for the line run
    backwards. Where two parts of a sequence meet, their sum beyond the drift is overload."""
    lateness: Steps
    """The workers' lateness, by row and lane."""
    overloads: Ints
    """For each row, the overload of its workpiece."""
    slots: Ints
    """For each kind, one of the free slots that hold it, or -1."""
    totals: np.ndarray
    """The faults and the counts of work, as one record."""
    rng: Rng


def lanes_of(overruns: Overruns) -> Lanes:
    """Lays the workers out in lanes, which all stretches of a search share."""
    step = max(1.0, overruns.drifts.max(initial=0) / tuning.DRIFT_STEPS)
    copies, firsts, sizes = np.unique(overruns.copies, return_index=True, return_counts=True)
    widths = -(-sizes // tuning.LANES) * tuning.LANES
    begins = np.cumsum(widths) - widths
    times = np.zeros((len(overruns.times) + 1, widths.sum()), np.int16)
    drifts = np.zeros(widths.sum(), np.int16)
    for worker, lane in enumerate(np.repeat(begins - firsts, sizes) + np.arange(sizes.sum())):
        times[:-1, lane] = np.rint(overruns.times[:, worker] / step)
        drifts[lane] = np.rint(overruns.drifts[worker] / step)
    times[-1] = -drifts
    groups = np.column_stack((begins, begins + widths, copies))
    return Lanes(times, drifts, groups, np.zeros((len(overruns.times), 0), np.int64))


def new_stretches(
    problem: SequenceProblem, lanes: Lanes, sequence: Ints, parts: Sequence[range], seed: int
) -> tuple[Stretches, Ints]:
    """Lays out stretches for a kernel to count. Also returns the position of each free slot."""
    rules, copies = problem.spacing, int(lanes.groups[:, 2].max(initial=0))
    margin = max(int(rules.out_of.max(initial=1)), tuning.MARGIN * copies)
    padded = [np.arange(part.start - margin, part.stop + margin) for part in parts]
    positions, launched = np.concatenate(padded), rules.launched.shape[1]
    inside = (positions >= 0) & (positions < len(sequence))
    kinds = np.where(inside, sequence[positions * inside], len(problem.counts))
    marks = np.ascontiguousarray(rules.marks[:, kinds * inside] * inside)
    before = (-launched <= positions) & (positions < 0)
    marks[:, before] = rules.launched[:, positions[before]]
    is_counted = inside & (positions + launched + 1 >= rules.out_of[:, None])
    limits = np.where(is_counted, rules.at_most[:, None], UNCOUNTED).astype(np.int32)

    sizes = np.array([len(part) for part in parts])
    ends = np.cumsum(sizes + 2 * margin) - margin
    slots = np.concatenate(
        [np.arange(end - size, end) for end, size in zip(ends, sizes, strict=True)]
    )
    slot_of_kind = np.full(len(problem.counts), -1)
    slot_of_kind[kinds[slots]] = slots
    stretches = Stretches(
        kinds=kinds,
        best_kinds=kinds.copy(),
        free=np.column_stack((slots, np.repeat(ends - sizes, sizes), np.repeat(ends, sizes))),
        out_of=rules.out_of,
        weights=rules.weights,
        marks=marks,
        excess=np.zeros_like(limits),
        limits=limits,
        lanes=lanes,
        late=np.arange(len(kinds)),
        back=np.arange(len(kinds), 2 * len(kinds)),
        lateness=np.zeros((2 * len(kinds), len(lanes.drifts)), np.int16),
        overloads=np.zeros(2 * len(kinds), np.int64),
        slots=slot_of_kind,
        totals=np.zeros(1, TOTALS),
        rng=new_rng(seed),
    )
    return stretches, positions[slots]
