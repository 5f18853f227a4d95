"""The flags that say where a result goes."""

from dataclasses import dataclass
from pathlib import Path

from taktline.clients.cli.flags.declaring import flag, switch

AS_JSON = switch("Print the result as JSON, and nothing else.", "--json")
OPEN_REPORT = switch("Open the report in your browser.", "--open")


@dataclass(frozen=True)
class OutputFlags:
    """How a result is printed, and the files that it is saved to."""

    as_json: bool = AS_JSON
    output: Path | None = flag("FILE", "Save the result: .json, .csv or .xlsx.")
    report: Path | None = flag("FILE.html", "Draw the result as one HTML page.")
    open_report: bool = OPEN_REPORT
