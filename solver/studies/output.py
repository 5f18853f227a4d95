"""The studies that run their balances: of the crew that delivers, and of buffers."""

import math
from collections import Counter

from taktline.model.budget import Budget
from taktline.solver.running.simulation import Effort, Simulation
from taktline.solver.studies.series import FIRST_SHARE, SerialStudy
from taktline.solver.studies.validation import MOST_VALUES
from taktline.v1.run_pb2 import Run
from taktline.v1.solution_pb2 import Solution
from taktline.v1.study_pb2 import StudyCase

MOST_SINGLE_STEPS = 8
"""A crew that seems further from the takt than so many workers is followed by a leap."""
MOST_IDLE_STEPS = 3
"""The study ends after so many larger crews for which there was no work."""
RUN_SHARE = 0.03
"""A run may take this share of the limits, and never less than `LEAST_RUN_WORK`."""
LEAST_RUN_WORK = 0.1
PLACES_PER_GAP = (0.1, 0.25, 0.5, 0.75, 1, 1.5, 2)
MOST_SINGLE_PLACES, MOST_TRIED_GAPS = 12, 6


def study_output(series: SerialStudy) -> None:
    """Gives each crew its shortest cycle, and runs the line at that.

    At the takt itself a paced line could make up for no stop. After a leap, the crews between the
    last that failed and the first that delivers are halved.
    """
    line, takt = series.line.message, series.line.message.cycle_time
    best = series.solve(line, FIRST_SHARE / 2)
    if not best.workers:
        series.add(StudyCase(solution=best))
        return
    crew, enough, idle, steps = best.workers, math.inf, 0, 3
    failing, starts = crew - 1, {crew - 1: best}
    while len(series.cases) < MOST_VALUES and idle < MOST_IDLE_STEPS:
        solution = _for_crew(series, crew, starts[failing], 1 / (steps + 1))
        case = _case(
            series,
            Simulation(series.line.with_cycle(solution.cycle_time), solution, series.threads),
            solution,
        )
        case.value = crew
        series.add(case)
        if case.meets_takt:
            enough = crew
        else:
            failing, starts[crew] = crew, solution
            idle = idle + 1 if solution.workers < crew else 0
        if failing + 1 >= enough or series.budget.stopped():
            return
        lack = min(math.ceil(crew * (case.solution.run.time_per_unit / takt - 1)), crew)
        if enough < math.inf:
            crew, steps = int(failing + enough) // 2, math.ceil(math.log2(enough - failing))
        elif lack > MOST_SINGLE_STEPS:
            crew, steps = crew + lack, math.ceil(math.log2(lack)) + 1
        else:
            crew, steps = crew + 1, max(lack, 1) + 1


def _for_crew(series: SerialStudy, crew: int, start: Solution, share: float) -> Solution:
    """The shortest cycle. Workers who cannot shorten it still lighten the others' loads."""
    solution = series.solve(series.line.message, share, workers=crew, start=start)
    if not solution.workers:
        return start
    if solution.workers < crew and series.options.then != []:
        paced = series.line.with_cycle(solution.cycle_time).message
        eased = series.solve(
            paced, share / 2, start=solution, extra_workers=crew - solution.workers
        )
        if eased.workers > solution.workers:
            eased.cycle_time_bound = solution.cycle_time_bound
            return eased
    return solution


def study_buffers(series: SerialStudy) -> None:
    """Adds places where a station is most blocked and the next most starved.

    Where places come one by one, the likeliest gaps are each tried, on the same workpieces.
    """
    today = series.today()
    if not today.workers:
        series.add(StudyCase(solution=today))
        return
    simulation, added = Simulation(series.line, today, series.threads), Counter[str]()
    best = _case(series, simulation, today, added)
    series.add(best)
    bare = Solution(status=today.status, stop_reason=today.stop_reason, workers=today.workers)
    gaps = len(best.solution.run.stations) - 1
    usual = [round(gaps * each) for each in PLACES_PER_GAP]
    usual = usual if gaps > MOST_SINGLE_PLACES else list(range(max(gaps, 4) + 3))
    for total in sorted({int(each) for each in series.study.values or usual} - {0}) * (gaps > 0):
        if series.budget.stopped():
            return
        ranked, count = _by_need(best.solution.run), total - added.total()
        choices = [Counter(ranked[each % gaps] for each in range(count))]
        if count == 1:
            choices = [Counter([station]) for station in ranked[:MOST_TRIED_GAPS]]
        cases = (_case(series, simulation, bare, added + each) for each in choices)
        best = min(cases, key=lambda case: case.solution.run.time_per_unit)
        added = Counter(best.buffers)
        series.add(best)


def _by_need(run: Run) -> list[str]:
    pairs = zip(run.stations, run.stations[1:], strict=False)
    needs = {one.station: one.blocked * following.starved for one, following in pairs}
    return sorted(needs, key=needs.__getitem__, reverse=True)


def _case(
    series: SerialStudy,
    simulation: Simulation,
    solution: Solution,
    added: Counter[str] | None = None,
) -> StudyCase:
    limit = min(series.options.seconds, series.options.work_limit or math.inf)
    effort = Effort(work=max(RUN_SHARE * limit, LEAST_RUN_WORK))
    run = simulation.run(series.run_options, effort, Budget(), added)
    case = StudyCase(solution=solution, buffers=added, value=sum((added or {}).values()))
    case.solution.run.CopyFrom(run)
    case.meets_takt = run.time_per_unit + run.time_per_unit_margin <= series.line.message.cycle_time
    return case
