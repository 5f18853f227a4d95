"""The nearest miss of a search that found no balance, as rows of text for people."""

from collections.abc import Iterator

from taktline.clients.cli.text.verdict import rule_name
from taktline.model.weights import ticks
from taktline.model.wording import amount, counted
from taktline.v1.solution_pb2 import NearMiss, OverfullStation

MOST_STATIONS = 10
MOST_VIOLATIONS = 3
"""Of each station."""


def near_miss_rows(near_miss: NearMiss) -> Iterator[str]:
    """The stations that are over, and by how much. The assignments are left to `--json`."""
    if not (stations := near_miss.stations):
        return
    yield (
        f"The nearest miss is not a balance: with {counted(near_miss.workers, 'worker')}, "
        f"it breaks rules at {counted(len(stations), 'station')}. --json lists its assignments."
    )
    for station in stations[:MOST_STATIONS]:
        yield f'  Station "{station.station}"{_excess(station)}:'
        for violation in station.violations[:MOST_VIOLATIONS]:
            yield f"    {rule_name(violation.rule)}: {violation.message}"
        if more := station.violations[MOST_VIOLATIONS:]:
            yield f"    and {len(more):,} more."
    if others := stations[MOST_STATIONS:]:
        yield f"  And {counted(len(others), 'more station')}."


def _excess(station: OverfullStation) -> str:
    excesses = [("time", station.excess_time), ("strain", station.excess_strain)]
    excesses += [(f'"{name}"', excess) for name, excess in sorted(station.excess_uses.items())]
    over = [f"{amount(ticks(excess))} in {measure}" for measure, excess in excesses if excess]
    return f" is over by {' and '.join(over)}" if over else ""
