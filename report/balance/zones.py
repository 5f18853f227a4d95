"""A colour and a pattern for each zone, so that no reader depends on colour."""

import re

from taktline.v1.line_pb2 import Line

LOOKS = 8
"""The colours in zones.css, and the patterns. Their pairs tell 64 zones apart."""


def zone_looks(line: Line) -> dict[str, str]:
    """CSS classes by zone, in the order of a legend. The empty name is work beside the line."""
    used = {task.zone for task in line.tasks}
    zones = sorted(used - {""}, key=_naturally)
    looks = {
        zone: f"c{row % LOOKS} p{(row + row // LOOKS) % LOOKS}" for row, zone in enumerate(zones)
    }
    if "" in used:
        looks[""] = "unzoned" if zones else "plain"
    return looks


def _naturally(name: str) -> tuple[str, str]:
    """Zone 2 comes before zone 10."""
    return re.sub(r"[0-9]+", lambda digits: digits[0].zfill(20), name.casefold()), name
