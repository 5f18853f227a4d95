"""Runs the chosen solvers on one line, one at a time."""

import math
from dataclasses import dataclass, replace
from itertools import product
from pathlib import Path

from benchmarks.cut_places import with_places_cut
from benchmarks.measurement import measure
from benchmarks.records import RunRecord, RunSettings
from benchmarks.simple_line import simplified
from benchmarks.solvers import ABLATIONS
from benchmarks.suites import Case, KnownResults
from benchmarks.verdicts import judge, verifier_objections
from taktline.v1.line_pb2 import Line
from taktline.v1.solution_pb2 import Solution

FEW_SEARCH_WORKERS, MANY_SEARCH_WORKERS = 2, 8
"""CP-SAT's portfolio needs eight to be complete, which can pay even on two cores."""


@dataclass(frozen=True)
class SolverComparison:
    """The solvers to compare, and the settings that all their runs share."""

    solvers: list[str]
    seeds: list[int]
    threads: int
    time_limit: float | None
    """None for the suite's own."""
    server: str | None
    cut_places: bool
    verifier: Path | None
    until_bound: bool = False
    """A run ends at the line's known lower bound, and does not go on to prove it."""
    levels: bool = True
    work_limit: float | None = None

    def title(self, case: Case) -> str:
        """The name of the table that the case's runs belong in."""
        return case.suite + ", places cut" * self.cut_places + ", over gRPC" * bool(self.server)

    def run_case(self, case: Case) -> list[RunRecord]:
        """Runs each solver with each seed on the case, and judges the runs together."""
        line, reference = case.read(), case.reference
        limit = case.time_limit if self.time_limit is None else self.time_limit
        settings = RunSettings("taktline", limit, self.threads, self.seeds[0], self.server)
        crew = len(line.people or line.stations) if case.asks_for_cycle else None
        settings = replace(settings, crew=crew, levels=self.levels, work_limit=self.work_limit)
        if self.until_bound:
            settings = replace(settings, enough=reference.lower_bound)
        if self.cut_places and not crew:
            uncut, solution = self._run(line, settings)
            if uncut.workers is None or uncut.errors:
                uncut.notes.append("not cut: this is the line as it was")
                return self._judged([uncut], case, reference)
            line = with_places_cut(line, solution.balance)
            reference = KnownResults(reference.lower_bound, uncut.workers, target=uncut.workers)

        runs: list[RunRecord] = []
        for solver, seed in product(self.solvers, self.seeds):
            if solver == "didppy" and (crew or not simplified(line)):
                continue
            own = replace(settings, solver=solver, seed=seed)
            if not any(_makes_needless(run, own) for run in runs):
                runs.append(self._entry(line, reference, own))
        return self._judged(runs, case, reference)

    def _entry(self, line: Line, reference: KnownResults, settings: RunSettings) -> RunRecord:
        if settings.solver != "cp-sat":
            return self._run(line, settings)[0]

        few, _ = self._run(line, replace(settings, threads=FEW_SEARCH_WORKERS))
        if few.proven or (few.result and few.result == reference.lower_bound):
            few.notes.append(
                f"{MANY_SEARCH_WORKERS} search workers not tried: none could do better"
            )
            return few
        many, _ = self._run(line, replace(settings, threads=MANY_SEARCH_WORKERS))
        better, worse = sorted((few, many), key=_rank)
        judge([worse], reference, others=[better])
        other = f"with {worse.settings.threads} search workers"
        better.notes.append(f"{other}: {worse.result or 'no balance'}")
        better.errors += [f"{other}: {error}" for error in worse.errors]
        return better

    def _run(self, line: Line, settings: RunSettings) -> tuple[RunRecord, Solution]:
        run, solution = measure(line, settings)
        if self.verifier and solution.HasField("balance"):
            run.errors += verifier_objections(self.verifier, line, solution, bool(settings.crew))
        return run, solution

    def _judged(
        self, runs: list[RunRecord], case: Case, reference: KnownResults
    ) -> list[RunRecord]:
        judge(runs, reference)
        for run in runs:
            run.suite, run.line, run.target = self.title(case), case.name, reference.target
            run.best_known, run.known_bound = reference.best_known, reference.lower_bound
        return runs


def _makes_needless(run: RunRecord, other: RunSettings) -> bool:
    """Whether the other run would only leave out an engine that had no turn in this one."""
    is_same = other.solver in ABLATIONS and run.settings == replace(other, solver="taktline")
    return is_same and other.solver.removeprefix("no-") not in run.engines


def _rank(run: RunRecord) -> tuple[float, bool, float]:
    return run.result or math.inf, not run.proven, run.best_after or 0.0
