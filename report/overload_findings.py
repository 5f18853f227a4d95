"""What a study with overloads shows, in sentences that the page and the terminal share."""

from taktline.model.wording import counted
from taktline.v1.study_pb2 import StudyKind, StudyResult


def overload_findings(result: StudyResult) -> list[str]:
    """None for a study whose cases have no overload."""
    cases = [case for case in result.cases if case.HasField("helpers")]
    if not cases:
        return []
    findings = []
    if result.kind == StudyKind.STUDY_KIND_EXTRA_WORKERS:
        best = min(cases, key=lambda case: case.solution.workers + case.helpers)
        workers, extra = best.solution.workers, best.solution.extra_workers
        findings += [
            f"Workers and helpers together are fewest with {counted(extra, 'extra worker')}: "
            f"{workers + best.helpers:.2f}.",
            f"Bounds and proofs are of the {counted(workers - extra, 'worker')} "
            "to whom the extra ones are added.",
        ]
    findings.append("Helpers are the overload in workers' worth, as if none ever waited or walked.")
    if any(case.helpers for case in cases):
        findings.append("Each overload is the least that was found, and is not proven least.")
    return findings
