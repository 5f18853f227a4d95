"""Runs the chosen solvers on one line, one at a time."""

import math
from dataclasses import dataclass, replace
from pathlib import Path

from benchmarks.cut_places import with_places_cut
from benchmarks.measurement import measure
from benchmarks.records import Run, Settings
from benchmarks.simple_line import simplified
from benchmarks.suites import Case, Reference
from benchmarks.verdicts import judge, second_opinion
from taktline.v1.line_pb2 import Line
from taktline.v1.solution_pb2 import Solution

FEW_SEARCH_WORKERS, MANY_SEARCH_WORKERS = 2, 8
"""CP-SAT's portfolio needs eight to be complete, which can pay even on two cores."""


@dataclass(frozen=True)
class Contest:
    solvers: list[str]
    seeds: list[int]
    threads: int
    time_limit: float | None
    """None for the suite's own."""
    server: str | None
    cut_places: bool
    verifier: Path | None

    def title(self, case: Case) -> str:
        """The name of the table that the case's runs belong in."""
        return case.suite + ", places cut" * self.cut_places + ", over gRPC" * bool(self.server)

    def hold(self, case: Case) -> list[Run]:
        line, reference = case.read(), case.reference
        limit = case.time_limit if self.time_limit is None else self.time_limit
        settings = Settings("taktline", limit, self.threads, self.seeds[0], self.server)
        if self.cut_places:
            uncut, solution = self._run(line, settings)
            if uncut.workers is None or uncut.errors:
                uncut.notes.append("not cut: this is the line as it was")
                return self._judged([uncut], case, reference)
            line = with_places_cut(line, solution.balance)
            reference = Reference(reference.lower_bound, uncut.workers, target=uncut.workers)

        runs = [
            self._entry(line, reference, replace(settings, solver=solver, seed=seed))
            for solver in self.solvers
            if solver != "didppy" or simplified(line)
            for seed in self.seeds
        ]
        return self._judged(runs, case, reference)

    def _entry(self, line: Line, reference: Reference, settings: Settings) -> Run:
        if settings.solver != "cp-sat":
            return self._run(line, settings)[0]

        few, _ = self._run(line, replace(settings, threads=FEW_SEARCH_WORKERS))
        if few.proven or (few.workers and few.workers == reference.lower_bound):
            few.notes.append(
                f"{MANY_SEARCH_WORKERS} search workers not tried: none could do better"
            )
            return few
        many, _ = self._run(line, replace(settings, threads=MANY_SEARCH_WORKERS))
        better, worse = sorted((few, many), key=_rank)
        judge([worse], replace(reference, best_known=better.workers or reference.best_known))
        other = f"with {worse.settings.threads} search workers"
        better.notes.append(f"{other}: {worse.workers or 'no balance'}")
        better.errors += [f"{other}: {error}" for error in worse.errors]
        return better

    def _run(self, line: Line, settings: Settings) -> tuple[Run, Solution]:
        run, solution = measure(line, settings)
        if self.verifier and solution.HasField("balance"):
            run.errors += second_opinion(self.verifier, line, solution)
        return run, solution

    def _judged(self, runs: list[Run], case: Case, reference: Reference) -> list[Run]:
        judge(runs, reference)
        suite = self.title(case)
        return [replace(run, suite=suite, line=case.name, target=reference.target) for run in runs]


def _rank(run: Run) -> tuple[float, bool, float]:
    return run.workers or math.inf, not run.proven, run.best_after or 0.0
