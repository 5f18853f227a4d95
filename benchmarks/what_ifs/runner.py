"""What the trials share: the lines, a solve that is checked, and the form of a result."""

from copy import copy
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple, Unpack

import taktline
from benchmarks.suites import Case, Suite
from benchmarks.verdicts import verifier_objections
from taktline.model.options import Keywords
from taktline.v1.line_pb2 import Line
from taktline.v1.solution_pb2 import Solution

THREADS = 2


class TargetResult(NamedTuple):
    """The figures of one case, and whether they meet the target."""

    case: str
    figures: str
    met: bool


@dataclass(frozen=True, eq=False)
class TrialRunner:
    """Reads the lines of the suites, and solves them with every balance checked."""

    suites: dict[str, Suite]
    verifier: Path | None
    seed: int
    lines: Path | None
    """The folder of the public lines."""
    with_peer: bool

    def cases(self, suite: str) -> list[Case]:
        """Those of the named suite, or none if its lines are not at hand."""
        return self.suites[suite]() if suite in self.suites else []

    def line(self, suite: str, name: str) -> Line:
        """Reads the named line of a suite."""
        return next(case for case in self.cases(suite) if case.name == name).read()

    def solve(self, line: Line, **keywords: Unpack[Keywords]) -> Solution:
        """Raises AssertionError at a balance that is invalid for the cycle that it was made for."""
        solution = taktline.solve(line, **(Keywords(threads=THREADS, seed=self.seed) | keywords))
        if solution.workers:
            line = copy(line)
            line.cycle_time = solution.cycle_time
            objections = [each.message for each in taktline.check(line, solution).violations]
            if self.verifier:
                objections += verifier_objections(self.verifier, line, solution)
            assert not objections, f"{line.name}: {objections[0]}"
        return solution
