"""`taktline init`."""

import os
from pathlib import Path

from taktline.clients.cli import terminal
from taktline.clients.cli.flags.declaring import argument, switch
from taktline.model.errors import Fault, InputError


def init(
    target: Path = argument("FILE", "A new .xlsx or .json file."),
    with_orders: bool = switch("A line with an order book and spacing rules."),
) -> None:
    """Write a made-up example line to start from."""
    from taktline.formats.conversion import write_line
    from taktline.formats.example import example_line, example_with_orders

    if target.suffix.lower() not in (".xlsx", ".json"):
        raise InputError([Fault(str(target), "the example is written as .xlsx or .json.")])
    if os.path.exists(target):  # noqa: PTH110, since `Path.exists` raises in a private folder
        raise InputError([Fault(str(target), "the file exists already. Name another.")])
    write_line(example_with_orders() if with_orders else example_line(), target)
    terminal.tell(f"Wrote {target}. Try: taktline solve {terminal.quoted(str(target))}")
