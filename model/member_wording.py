"""Each member of a conflict in plain words."""

from collections.abc import Sequence

from taktline.model.members import Member, Rulebook
from taktline.model.weights import ticks
from taktline.model.wording import amount, listed, quoted
from taktline.v1.solution_pb2 import ConflictingRule, Rule

_DEMANDS = {
    Rule.RULE_ADJACENT: "must be done back to back",
    Rule.RULE_SAME_WORKER: "must share a worker",
    Rule.RULE_SAME_STATION: "must share a station",
    Rule.RULE_DIFFERENT_WORKERS: "need different workers",
    Rule.RULE_DIFFERENT_STATIONS: "need different stations",
}


def conflicting_rule(book: Rulebook, member: Member) -> ConflictingRule:
    return ConflictingRule(**member._asdict(), message=f"{statement(book, member)}.")


def statement(book: Rulebook, member: Member) -> str:
    rule, tasks, zones = member
    if rule == Rule.RULE_PRECEDENCE:
        return f'task "{tasks[1]}" follows "{tasks[0]}"'
    if rule == Rule.RULE_ERGONOMIC_LIMIT:
        return f"no worker may carry a score above {amount(ticks(book.line.ergonomic_limit))}"
    if rule == Rule.RULE_ZONE_OVERLAP:
        return f'zone "{zones[0]}" takes one task at a time'
    if rule == Rule.RULE_INCOMPATIBLE_ZONES:
        return f"no worker may work in {'two' if len(zones) > 2 else 'both'} of the " + listed(
            "zone", zones
        )
    if rule in _DEMANDS:
        return f"{listed('task', tasks)} {_DEMANDS[rule]}"
    return f"{listed('task', tasks)} {site_demand(book, member)}"


def site_demand(book: Rulebook, member: Member, several: bool = False) -> str:
    """What follows a task's name for its tools or its eligible stations."""
    sites = book.sites(member)
    opened = [station for station in sites if book.places[station]]
    closed = [station for station in sites if not book.places[station]]
    if member.rule == Rule.RULE_ELIGIBLE_STATIONS:
        demand = f"may only be at station {quoted(sites, 'or')}"
    else:
        tools = list(dict.fromkeys(book.tasks[member.tasks[0]].tools))
        owners = f"only {listed('station', sites)}" if sites else "no station"
        demand = (
            f"{'need' if several else 'needs'} the {listed('tool', tools)}, which {owners} "
            f"{_verb(sites, 'has', 'have')}{' together' if len(tools) > 1 else ''}"
        )
    if closed and not opened:
        return f"{demand}, and {_verb(closed, 'that is', 'those are')} closed"
    if closed:
        return f"{demand}, and {quoted(closed)} {_verb(closed, 'is', 'are')} closed"
    return demand


def _verb(subjects: Sequence[str], one: str, several: str) -> str:
    return several if len(subjects) > 1 else one
