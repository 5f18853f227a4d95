"""Turns a well-formed line into the `Problem` that the engines search."""

from taktline.model.problem import Problem
from taktline.model.problem.blocks import merge_blocks
from taktline.model.problem.names import Names
from taktline.model.problem.ranges import tightened
from taktline.model.rules import rules_of
from taktline.model.rules.sites import SiteRule, compiled_sites
from taktline.model.valid_line import ValidLine


def compile_line(line: ValidLine) -> tuple[Problem, Names]:
    """The line in numbers, and the way back to its ids.

    Raises InfeasibleError where it takes no search to see that there is no balance.
    """
    blocks = merge_blocks(line.message, line.durations)
    cycle, duration, time_unit = blocks.scaled(line.cycle, line.durations)
    names = Names(
        task_ids=list(line.tasks),
        station_ids=list(line.listed_places),
        zone_names=list(line.zone_number),
        durations=line.durations,
        blocks=blocks,
        time_unit=time_unit,
    )
    rules = rules_of(line)
    columns = {name: column for rule in rules for name, column in rule.columns(blocks).items()}
    sites = compiled_sites([rule for rule in rules if isinstance(rule, SiteRule)], names)
    problem = Problem(cycle=cycle, duration=duration, sites=sites, **columns)
    for rule in rules:
        rule.refuse_contradictions(problem, names)
    return tightened(problem, names), names
