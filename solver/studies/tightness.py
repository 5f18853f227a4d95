"""Which cases of a study ask more than others, so that they can share balances and bounds."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from taktline.model.rules import rules_of
from taktline.model.rules.base import StudyGroup
from taktline.model.valid_line import ValidLine
from taktline.model.weights import ticks
from taktline.v1.study_pb2 import StudyCase, StudyKind


class Tightness(NamedTuple):
    """What a case asks. Cases with the same tightness are the same problem."""

    demands: tuple[float, ...]
    """Each demand is higher where the case asks more."""
    copies: tuple[int, ...] = ()
    """The copies that each block needs, where cases can differ in that. With fewer, a station has
    less time and fewer workers, so neither a balance nor a bound carries over."""
    spaced_chains: bool = False
    """There are walks or setups inside a block. Its tasks are exactly that far apart, so its times
    do not hold without them, and joint tasks may line up only with them."""

    def is_tighter_than(self, other: "Tightness") -> bool:
        """Whether the two differ, and each balance of this holds there with as many workers."""
        return self.asks_more_than(other) and self[1:] == other[1:]

    def asks_more_than(self, other: "Tightness") -> bool:
        """Whether the demands differ, and none of this case is lower."""
        pairs = zip(self.demands, other.demands, strict=True)
        return self.demands != other.demands and all(mine >= its for mine, its in pairs)


def tightnesses(
    line: ValidLine, kind: StudyKind.ValueType, cases: Sequence[StudyCase]
) -> list[Tightness]:
    """The tightness of each case. To keep a kind of rule that the line lacks asks nothing."""
    if kind == StudyKind.STUDY_KIND_RULES:
        used = {r.study_group for r in rules_of(line) if r.study_group and any(r.members())}
        return [
            Tightness(tuple(getattr(case, group) and group in used for group in StudyGroup))
            for case in cases
        ]
    if kind == StudyKind.STUDY_KIND_SHAPE:
        return [Tightness((not case.u_shaped,)) for case in cases]
    if kind == StudyKind.STUDY_KIND_WALKING:
        return [_of_walking(line, case.walking) for case in cases]
    if kind == StudyKind.STUDY_KIND_CYCLE_TIME:
        times = _block_times(line, walking=True)
        return [Tightness((-c.value,), _copies(line, times, ticks(c.value))) for c in cases]
    return [Tightness((-case.value,)) for case in cases]


def _of_walking(line: ValidLine, walking: bool) -> Tightness:
    spaced = walking and any(line.between(*pair) for c in line.chains for pair in pairwise(c))
    return Tightness((walking,), _copies(line, _block_times(line, walking), line.cycle), spaced)


def _block_times(line: ValidLine, walking: bool) -> list[int]:
    """The time that each block takes alone, or no times on a line that allows no copies."""
    if line.most_copies == 1:
        return []
    blocks = [*line.chains, *([task] for task in line.tasks if task not in line.head)]
    return [
        line.alone(block) if walking else sum(line.duration[task] for task in block)
        for block in blocks
    ]


def _copies(line: ValidLine, times: list[int], cycle: int) -> tuple[int, ...]:
    """Each block's copies, up to the most allowed: a case that needs more is simply tighter."""
    return tuple(min(max(1, -(-time // cycle)), line.most_copies) for time in times)
