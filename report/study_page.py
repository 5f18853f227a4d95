"""The page of a study."""

from taktline.report.rendering import render
from taktline.v1.line_pb2 import Line
from taktline.v1.study_pb2 import StudyResult


def study_page(line: Line, result: StudyResult) -> str:
    return render("page.html", line=line, solutions=[case.solution for case in result.cases])
