"""The sequence against each spacing rule."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from taktline.model.valid_line import ValidLine
from taktline.report.charts.bins import Bins
from taktline.report.charts.raster import raster
from taktline.report.sequence.launch import Launch
from taktline.v1.line_pb2 import Spacing

SHADES = ("#f3f5f8", "#c9dcec", "#9fc3df", "#74a9d2", "#4a90c5")
"""The colours of a bin in which from none to all of the workpieces meet a condition."""
NO_FAULT, FAULT = "#ffffff", "#b3200e"
MOST_NAMED = 6


class RuleRow(NamedTuple):
    """One spacing rule, with its faults."""

    rule: Spacing
    meeting: int
    """The number of workpieces that meet the rule's condition."""
    faults: int
    listed_faults: int
    runs: int
    """The number of runs of workpieces that have a fault."""
    first_ends: list[int]
    """The positions, counted from 1, at which the first few runs with a fault end."""
    image: str
    """The data URL of a strip of the workpieces that meet the condition, above the faults."""


def rule_rows(line: ValidLine, launch: Launch, bins: Bins) -> Iterator[RuleRow]:
    """A row for each spacing rule, in the line's order."""
    costs = zip(launch.faults_by_rule, launch.listed_faults_by_rule, strict=True)
    for rule, (faults, listed) in zip(line.message.spacing, costs, strict=True):
        meeting, ends = line.book.meets(rule.when)[launch.kinds], np.flatnonzero(faults) + 1
        shades = bins.mean(meeting * (len(SHADES) - 1))
        marks = len(SHADES) + np.sign(bins.most(faults))
        yield RuleRow(
            rule,
            meeting=int(meeting.sum()),
            faults=int(faults.sum()),
            listed_faults=listed,
            runs=len(ends),
            first_ends=ends[:MOST_NAMED].tolist(),
            image=raster(np.array([shades, shades, marks]), (*SHADES, NO_FAULT, FAULT)),
        )
