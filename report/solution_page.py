"""The page of one solution: a balance, valid or not, or the reason why there is none."""

from taktline.model.valid_line import ValidLine
from taktline.report.balance import violations
from taktline.report.balance.page_data import PageData
from taktline.report.balance.quality import quality
from taktline.report.rendering import render
from taktline.report.sections.changes import Comparison
from taktline.report.sections.gantt import Gantt
from taktline.report.sections.headline import headline
from taktline.report.sections.mix import mix
from taktline.report.sections.no_balance import capacity_figures, headline_without_balance, outdated
from taktline.report.sections.overview import Overview
from taktline.report.sections.progress import Progress
from taktline.report.sections.task_index import task_index
from taktline.report.sections.worker_charts import strain_chart, yamazumi
from taktline.v1.solution_pb2 import Balance, CheckResult, Solution, SolveStatus


def solution_page(line: ValidLine, solution: Solution, verdict: CheckResult) -> str:
    """The HTML of a solution. `verdict` is the checker's on its balance, if it has one."""
    if solution.balance.assignments:
        return _balance_page(line, solution, verdict)
    return _page_without_balance(line, solution)


def _balance_page(line: ValidLine, solution: Solution, verdict: CheckResult) -> str:
    scheduled = bool(verdict.scheduled.assignments)
    page = PageData(line, verdict.scheduled if scheduled else solution.balance, verdict.violations)
    rated = quality(line, solution, verdict)
    rebalanced = solution.HasField("rebalancing")
    return _render(
        "balance.html",
        page,
        headline=headline(page, rated, rebalanced),
        scheduled=scheduled,
        overview=Overview(page),
        changes=Comparison(page, solution.rebalancing) if rebalanced else None,
        yamazumi=yamazumi(page),
        strain=strain_chart(page),
        mix=mix(page),
        progress=_progress(page, solution) if rated.from_search else None,
        gantts=[(station, Gantt(page, station)) for station in page.floor.manned],
    )


def _page_without_balance(line: ValidLine, solution: Solution) -> str:
    page = PageData(line, Balance(), [])
    top = headline_without_balance(page, solution)
    if outdated(page, solution):
        solution = Solution()
    broken = violations.Violations(solution.rebalancing.broken_before, page.floor)
    return _render(
        "no_balance.html",
        page,
        headline=top,
        solution=solution,
        infeasible=solution.status == SolveStatus.SOLVE_STATUS_INFEASIBLE,
        unknown=solution.status == SolveStatus.SOLVE_STATUS_UNKNOWN,
        capacity=list(capacity_figures(page, solution.conflict.capacity)),
        broken=broken,
        progress=_progress(page, solution),
    )


def _progress(page: PageData, solution: Solution) -> Progress | None:
    searched = solution.progress or solution.HasField("elapsed")
    return Progress(solution, page.time) if searched else None


def _render(template: str, page: PageData, **parts: object) -> str:
    return render(
        template,
        line=page.line,
        page=page,
        task_index=task_index(page),
        wording=violations,
        **parts,
    )
