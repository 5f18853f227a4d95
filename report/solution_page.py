"""The page of one solution: a balance, valid or not; a sequence alone; or why there is neither."""

import datetime

from taktline.model.orders.notes import order_notes
from taktline.model.valid_line import ValidLine
from taktline.report.balance import violations
from taktline.report.balance.colouring import Colouring, label_names
from taktline.report.balance.page_data import PageData
from taktline.report.balance.quality import quality
from taktline.report.charts.bins import Bins
from taktline.report.rendering import render
from taktline.report.sections.cell import bays
from taktline.report.sections.changes import Comparison
from taktline.report.sections.edition import Edition, balance_digest
from taktline.report.sections.gantt import Gantt
from taktline.report.sections.headline import headline, invalid_headline
from taktline.report.sections.heat_map import HeatMap
from taktline.report.sections.mix import mix
from taktline.report.sections.no_balance import (
    capacity_figures,
    headline_without_balance,
    long_tasks,
    outdated,
)
from taktline.report.sections.output import Output, output_figures
from taktline.report.sections.overload import Helpers, Rankings
from taktline.report.sections.overview import Overview
from taktline.report.sections.progress import ProgressSection
from taktline.report.sections.sequence_headline import sequence_headline
from taktline.report.sections.spacing import rule_rows
from taktline.report.sections.task_index import task_index
from taktline.report.sections.worker_charts import strain_chart, yamazumi
from taktline.report.sequence.launch import Launch
from taktline.v1.run_pb2 import Run
from taktline.v1.solution_pb2 import Balance, CheckResult, Solution, SolveStatus


def solution_page(
    line: ValidLine,
    solution: Solution,
    verdict: CheckResult,
    revision: str | None = None,
    date: datetime.date | None = None,
    simulated: Run | None = None,
) -> str:
    """The HTML of a solution. `verdict` is the checker's on its balance and its sequence.

    The work sheets are printed with the revision and the date. By default those are a digest of the
    balance, and today.
    """
    if solution.balance.assignments:
        return _balance_page(line, solution, verdict, revision, date, simulated)
    if solution.sequence.orders or not line.tasks:
        return _sequence_page(line, solution, verdict)
    return _page_without_balance(line, solution)


def _balance_page(
    line: ValidLine,
    solution: Solution,
    verdict: CheckResult,
    revision: str | None,
    date: datetime.date | None,
    simulated: Run | None,
) -> str:
    scheduled = bool(verdict.scheduled.assignments)
    balance = verdict.scheduled if scheduled else solution.balance
    page = PageData(line, balance, verdict.violations)
    launch = Launch(line, balance, solution.sequence, verdict) if line.message.orders else None
    run = launch.run if launch else None
    rated = quality(line, solution, verdict)
    rebalanced = solution.HasField("rebalancing")
    top = headline(page, rated, rebalanced)
    top.figures.extend(output_figures(page, simulated))
    return _render(
        "balance.html",
        page,
        headline=top,
        output=simulated and Output(page, simulated),
        bays=bays(page),
        scheduled=scheduled,
        overview=Overview(page, run),
        changes=Comparison(page, solution.rebalancing) if rebalanced else None,
        yamazumi=yamazumi(page),
        colourings=[page.zones, *(Colouring(line, label) for label in label_names(line))],
        strain=strain_chart(page),
        mix=mix(page, run.workforce if run else None),
        progress=_progress(page, solution) if rated.from_search else None,
        gantts={station.id: Gantt(page, station) for station in page.floor.manned},
        unassigned=[task for task in page.tasks if task not in page.floor.by_task],
        edition=Edition(revision or balance_digest(page), date or datetime.date.today()),
        **sequence_parts(page, launch),
    )


def _sequence_page(line: ValidLine, solution: Solution, verdict: CheckResult) -> str:
    page = PageData(line, Balance(), verdict.violations)
    launch = Launch(line, Balance(), solution.sequence, verdict) if line.message.orders else None
    invalid = None if verdict.valid else invalid_headline(page, [])
    return _render("sequence.html", page, invalid=invalid, **sequence_parts(page, launch))


def sequence_parts(page: PageData, launch: Launch | None) -> dict[str, object]:
    """What the templates of the sequence and its overload draw from."""
    if launch is None:
        return {"launch": None}
    run, bins = launch.run, Bins(len(launch.orders))
    helpers = Helpers(run) if run and launch.overload else None
    return {
        "launch": launch,
        "sequence_headline": sequence_headline(page, launch, helpers),
        "heat_map": HeatMap(page, launch, run) if run else None,
        "rankings": Rankings(page, run) if run and launch.overload else None,
        "helpers": helpers,
        "spacing": list(rule_rows(page.valid, launch, bins)),
        "spacing_bins": bins,
    }


def _page_without_balance(line: ValidLine, solution: Solution) -> str:
    page = PageData(line, Balance(), [])
    top = headline_without_balance(page, solution)
    if outdated(page, solution):
        solution = Solution()
    missed = [each for station in solution.near_miss.stations for each in station.violations]
    return _render(
        "no_balance.html",
        page,
        headline=top,
        launch=None,
        solution=solution,
        infeasible=solution.status == SolveStatus.SOLVE_STATUS_INFEASIBLE,
        long_tasks=long_tasks(page),
        capacity=list(capacity_figures(page, solution.conflict.capacity)),
        broken=violations.Violations(solution.rebalancing.broken_before, page.floor),
        missed=violations.Violations(missed, page.floor),
        progress=_progress(page, solution),
    )


def _progress(page: PageData, solution: Solution) -> ProgressSection | None:
    searched = solution.progress or solution.HasField("elapsed")
    return ProgressSection(solution, page.time) if searched else None


def _render(template: str, page: PageData, **parts: object) -> str:
    return render(
        template,
        line=page.line,
        page=page,
        task_index=task_index(page),
        wording=violations,
        notes=[violations.sentence(note.message) for note in order_notes(page.line)],
        **parts,
    )
