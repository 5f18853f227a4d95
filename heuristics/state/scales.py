"""The figures that turn loads into costs, derived from the structure of a line."""

from typing import NamedTuple

from taktline.model.problem import Problem


class CostScales(NamedTuple):
    """A window is searched at the scales of its whole line, so that their scores compare."""

    cycle: int
    strain_limit: int
    per_time: float
    per_strain: float
    """The inverses of the two above."""
    strain_weight: float
    """How far strain, and not time, decides how full a worker is."""
    fault: float
    """What the slightest excess costs, at a penalty of 1."""
    fullness_bonus: float = 0.5
    """How much less a full worker costs than a nearly idle one."""


def scales_for(problem: Problem) -> CostScales:
    by_time = int(problem.duration.sum()) / problem.cycle
    by_strain = int(problem.strain.sum()) / problem.strain_limit
    # Strain begins to count at four fifths of the time's share, and is all that counts at 5 / 4.
    lead = (by_strain - by_time) / max(by_time, by_strain, 1e-9)
    block_size = max(by_time, by_strain) / problem.blocks
    return CostScales(
        cycle=problem.cycle,
        strain_limit=problem.strain_limit,
        per_time=1 / problem.cycle,
        per_strain=1 / problem.strain_limit,
        strain_weight=min(max(0.5 + 2.5 * lead, 0.0), 1.0),
        # An excess of small blocks soon seeps away, so it is cheap. One of large blocks stays, and
        # must cost more than the worker that it saves.
        fault=min(max(12 * block_size**3, 0.05), 1.5),
    )
