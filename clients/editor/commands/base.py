"""What all commands share: their list, what they show next, and the reading of typed text."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any

from taktline.formats.files.findings import refusal

Show = Mapping[str, Any] | None
COMMANDS: dict[str, Callable[..., Show]] = {}
CHART: Show = {"tab": "line", "dialog": "", "tasks": []}
DONE: Show = {"dialog": ""}


def command(function: Callable[..., Show]) -> Callable[..., Show]:
    """Offers the function to the page, under its own name."""
    COMMANDS[function.__name__] = function
    return function


def whole_number(text: str, what: str) -> int:
    if not (text := str(text).strip()).isdecimal() or not 0 < len(text.lstrip("0")) < 10:
        raise refusal(f'{what} must be a whole number above 0, not "{text}".')
    return int(text)


def typed_value(keyword: str, text: str) -> Any:
    """What is typed for a keyword of `read_line`. Any fault of it is for the reader to word."""
    if keyword == "mix":
        pairs = (part.partition("=") for part in text.split(",") if part.strip())
        return {name.strip(): typed_value("", demand.strip(" %")) for name, _, demand in pairs}
    if keyword == "stations" and "," in text:
        return [name.strip() for name in text.split(",")]
    if keyword == "station_tools":
        pairs = (part.partition("=") for part in text.split(";") if part.strip())
        return {at.strip(): [tool.strip() for tool in own.split(",")] for at, _, own in pairs}
    if keyword == "encoding":
        return text
    if keyword == "levels" and "=" in text:
        pairs = (part.partition("=") for part in text.split(",") if part.strip())
        return {level.strip(): typed_value("", pace) for level, _, pace in pairs}
    if text.strip().endswith("%") and isinstance(
        share := typed_value("", text.strip(" %")), int | float
    ):
        return share / 100
    with suppress(ValueError):
        return int(number) if (number := float(text)).is_integer() else number
    return text.strip() or None
