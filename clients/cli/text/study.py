"""A study's result, as rows of text for people."""

from collections.abc import Iterator

from taktline.clients.cli.text.columns import aligned
from taktline.report.study_findings import column_key, study_findings
from taktline.report.study_table import case_name, written_table
from taktline.v1.line_pb2 import Line
from taktline.v1.solution_pb2 import SolveStatus
from taktline.v1.study_pb2 import StudyResult


def study_rows(line: Line, result: StudyResult) -> Iterator[str]:
    """The cases as an aligned table, what they show, and why any of them is infeasible."""
    yield from aligned(written_table(result))
    yield ""
    if key := column_key(result):
        yield from [*key, ""]
    first, *others = study_findings(line, result)
    yield from [f"{line.name}: {first}" if line.name else first, *others]
    reasons = {
        case_name(result.kind, case): case.solution.explanation
        for case in result.cases
        if case.solution.status == SolveStatus.SOLVE_STATUS_INFEASIBLE
    }
    if len(reasons) == len(result.cases) > 1 and len(set(reasons.values())) == 1:
        yield f"In every case: {result.cases[0].solution.explanation}."
    else:
        yield from (f"With {name}: {reason}." for name, reason in reasons.items())
