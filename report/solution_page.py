"""The page of one solution."""

from taktline.report.rendering import render
from taktline.v1.line_pb2 import Line
from taktline.v1.solution_pb2 import CheckResult, Solution


def solution_page(line: Line, solution: Solution, verdict: CheckResult) -> str:
    return render("page.html", line=line, solutions=[solution])
