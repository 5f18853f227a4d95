"""The flags that say where a result goes."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

from typer import Option

AsJson = Annotated[bool, Option("--json", help="Print the result as JSON, and nothing else.")]


@dataclass(frozen=True)
class OutputFlags:
    as_json: AsJson = False
    output: Annotated[
        Path | None,
        Option(metavar="FILE", readable=False, help="Save the result: .json, .csv or .xlsx."),
    ] = None
