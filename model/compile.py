"""Turns a well-formed line into the `Problem` that the engines search."""

from typing import Any

from taktline.model.problem import Problem
from taktline.model.problem.blocks import merge_blocks
from taktline.model.problem.lists import Lists
from taktline.model.problem.names import Names
from taktline.model.problem.ranges import tightened
from taktline.model.rules import rules_of
from taktline.model.rules.sites import NarrowsSites, compiled_sites
from taktline.model.valid_line import ValidLine


def compile_line(line: ValidLine, time_unit: int | None = None) -> tuple[Problem, Names]:
    """The line in numbers, and the way back to its ids.

    `time_unit` is in ticks, and must divide every time. It is the largest that does unless given.
    Raises InfeasibleError where it takes no search to see that there is no balance.
    """
    line = line.quickest
    blocks = merge_blocks(line, time_unit)
    names = Names(
        task_ids=list(line.tasks),
        station_ids=list(line.listed_places),
        zone_names=list(line.zone_number),
        durations=line.durations,
        blocks=blocks,
        staff=line.staff if line.message.people else None,
        keeps_numbers=bool(line.message.places),
    )
    rules = rules_of(line)
    columns: dict[str, Any] = {}
    for rule in rules:
        for name, column in rule.columns(blocks).items():
            # Several rules may add groups to one column.
            columns[name] = columns[name].followed_by(column) if name in columns else column
    sites = compiled_sites([rule for rule in rules if isinstance(rule, NarrowsSites)], names)
    tasks = Lists.of(blocks.tasks)
    problem = Problem(
        blocks.cycle, blocks.duration, tasks, blocks.time_unit, sites=sites, **columns
    )
    for rule in rules:
        rule.refuse_contradictions(problem, names)
    return tightened(problem, names), names
