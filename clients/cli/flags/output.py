"""The flags that say where a result goes."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

from typer import Option

AsJson = Annotated[bool, Option("--json", help="Print the result as JSON, and nothing else.")]
OpenReport = Annotated[bool, Option("--open", help="Open the report in your browser.")]


@dataclass(frozen=True)
class OutputFlags:
    """How a result is printed, and the files that it is saved to."""

    as_json: AsJson = False
    output: Annotated[
        Path | None,
        Option(metavar="FILE", readable=False, help="Save the result: .json, .csv or .xlsx."),
    ] = None
    report: Annotated[
        Path | None,
        Option(metavar="FILE.html", readable=False, help="Draw the result as one HTML page."),
    ] = None
    open_report: OpenReport = False
