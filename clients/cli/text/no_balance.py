"""Why there is no balance, and the nearest miss, as rows of text for people."""

from collections.abc import Iterator

from taktline.clients.cli.text.verdict import rule_rows
from taktline.model.weights import ticks
from taktline.model.wording import amount, counted
from taktline.v1.solution_pb2 import OverfullStation, Solution, SolveStatus

MOST_RULES = 20
MOST_STATIONS = 10
MOST_VIOLATIONS_PER_STATION = 3


def no_balance_rows(solution: Solution) -> Iterator[str]:
    """The explanation, and then the rules that conflict or the stations that the miss overfills."""
    proven = solution.status == SolveStatus.SOLVE_STATUS_INFEASIBLE
    if solution.explanation:
        yield f"{'Reason' if proven else 'Note'}: {solution.explanation}."
    if rules := solution.conflict.rules:
        yield "This rule cannot hold:" if len(rules) == 1 else "These rules cannot all hold:"
        yield from rule_rows(rules, "  ", MOST_RULES)
    if stations := solution.near_miss.stations:
        workers = counted(solution.near_miss.workers, "worker")
        yield (
            f"The nearest miss is not a balance: with {workers}, it breaks rules at "
            f"{counted(len(stations), 'station')}. --json lists its assignments."
        )
    for station in stations[:MOST_STATIONS]:
        yield f'  Station "{station.station}"{_excess(station)}:'
        yield from rule_rows(station.violations, "    ", MOST_VIOLATIONS_PER_STATION)
    if others := stations[MOST_STATIONS:]:
        yield f"  And {counted(len(others), 'more station')}."


def _excess(station: OverfullStation) -> str:
    excesses = [("time", station.excess_time), ("strain", station.excess_strain)]
    excesses += [(f'"{name}"', excess) for name, excess in sorted(station.excess_uses.items())]
    over = [f"{amount(ticks(excess))} in {measure}" for measure, excess in excesses if excess]
    return f" is over by {' and '.join(over)}" if over else ""
