"""The page of one solution: a balance, valid or not, or the reason why there is none."""

from taktline.report.balance import violations
from taktline.report.balance.page_data import Scene
from taktline.report.balance.quality import standing
from taktline.report.rendering import render
from taktline.report.sections.changes import Changes
from taktline.report.sections.gantt import Gantt
from taktline.report.sections.headline import headline
from taktline.report.sections.mix import mix
from taktline.report.sections.no_balance import capacity_figures, headline_without_balance, outdated
from taktline.report.sections.progress import Progress
from taktline.report.sections.task_index import catalogue
from taktline.report.sections.worker_charts import strain_chart, yamazumi
from taktline.v1.line_pb2 import Line
from taktline.v1.solution_pb2 import Balance, CheckResult, Solution, SolveStatus


def solution_page(line: Line, solution: Solution, verdict: CheckResult) -> str:
    """Takes a validated line, and the checker's verdict on the solution's balance if it has one."""
    if solution.balance.assignments:
        return _balance_page(line, solution, verdict)
    return _page_without_balance(line, solution)


def _balance_page(line: Line, solution: Solution, verdict: CheckResult) -> str:
    scheduled = bool(verdict.scheduled.assignments)
    scene = Scene(line, verdict.scheduled if scheduled else solution.balance, verdict.violations)
    rank = standing(line, solution, verdict)
    rebalanced = solution.HasField("rebalancing")
    return _render(
        "balance.html",
        scene,
        headline=headline(scene, rank, rebalanced),
        scheduled=scheduled,
        changes=Changes(scene, solution.rebalancing) if rebalanced else None,
        yamazumi=yamazumi(scene),
        strain=strain_chart(scene),
        mix=mix(scene),
        progress=_progress(scene, solution) if rank.from_search else None,
        gantts=[(station, Gantt(scene, station)) for station in scene.floor.manned],
    )


def _page_without_balance(line: Line, solution: Solution) -> str:
    scene = Scene(line, Balance(), [])
    top = headline_without_balance(scene, solution)
    if outdated(scene, solution):
        solution = Solution()
    broken = violations.Findings(solution.rebalancing.broken_before, scene.floor)
    return _render(
        "no_balance.html",
        scene,
        headline=top,
        solution=solution,
        infeasible=solution.status == SolveStatus.SOLVE_STATUS_INFEASIBLE,
        unknown=solution.status == SolveStatus.SOLVE_STATUS_UNKNOWN,
        capacity=list(capacity_figures(scene, solution.conflict.capacity)),
        broken=broken,
        progress=_progress(scene, solution),
    )


def _progress(scene: Scene, solution: Solution) -> Progress | None:
    searched = solution.progress or solution.HasField("elapsed")
    return Progress(solution, scene.time) if searched else None


def _render(template: str, scene: Scene, **parts: object) -> str:
    return render(
        template,
        line=scene.line,
        scene=scene,
        catalogue=catalogue(scene),
        wording=violations,
        **parts,
    )
