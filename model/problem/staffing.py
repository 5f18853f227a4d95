"""What a problem's blocks take once it is known who does them."""

from collections.abc import Iterable
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from taktline.model.people import TimeTable
from taktline.model.problem.lists import Ints, Lists
from taktline.model.problem.problem import Plan, Problem
from taktline.model.problem.transition_times import RETURNING

MOST_GRADINGS = 3000
"""The most ways to time one block. Only a long chain among many unlike people has more."""


class TooManyTeamsError(Exception):
    """The teams of a station with copies can time a block in more ways than are listed."""


def task_entries(table: TimeTable, tasks: Lists, teams: Ints) -> Ints:
    """For each of the blocks' tasks, the entry of the slowest in its team who can do it."""
    entries = table.entries(tasks.items, teams[:, tasks.owners()])
    return np.asarray(np.maximum(entries.max(axis=0), table.starts[tasks.items]))


def entries_of(problem: Problem, plan: Plan) -> Lists:
    """For each block, the entries of its tasks in the roster's times and in the spread."""
    if not problem.roster:
        return problem.tasks
    entries = task_entries(problem.roster.table, problem.tasks, plan.people)
    return Lists(problem.tasks.starts, entries)


def staffed(problem: Problem, plan: Plan) -> Problem:
    """The problem with the durations, machine runs and joints that the plan's people give it."""
    if not (roster := problem.roster):
        return problem
    tasks, runs = problem.tasks, np.zeros_like(problem.duration)
    times = roster.table.times[entries_of(problem, plan).items]
    np.maximum.at(runs, tasks.owners(), times + roster.machine_times[tasks.items])
    delays = np.concatenate(([0], np.cumsum(times - roster.least(tasks.items))))
    if joints := problem.joints:
        one, other = tasks.starts[joints.one], tasks.starts[joints.other]
        lag = delays[one + joints.one_lead] - delays[one]
        lag -= delays[other + joints.other_lead] - delays[other]
        joints = joints._replace(start_lag=joints.start_lag + lag)
    duration = problem.duration + np.diff(delays[tasks.starts])
    return problem._replace(duration=duration, machine_run=runs, joints=joints)


def at_usual_pace(problem: Problem) -> Problem:
    """The problem without its people. Each block takes their median time, as far as that fits."""
    times = np.where(able_people(problem), people_times(problem), np.nan)
    times[np.isnan(times).all(axis=1)] = 0
    usual = np.nanquantile(times, 0.5, axis=1, method="lower").astype(np.int64)
    room = (1 + problem.extra_copies) * problem.cycle - ways_back(problem)
    return problem._replace(
        duration=np.maximum(problem.duration, np.minimum(usual, room)), roster=None
    )


def ways_back(problem: Problem) -> Ints:
    """The time from each block back to itself, on the next workpiece."""
    blocks = np.arange(problem.blocks)
    return problem.transitions.at(RETURNING, blocks, blocks) if problem.transitions else 0 * blocks


def needs_alone(problem: Problem, plan: Plan) -> Ints:
    """The station's time that each block needs by itself, as in `ValidLine.alone`."""
    timed = staffed(problem, plan)
    rounds = timed.duration + ways_back(problem)
    if problem.spread:
        rounds += list(map(problem.spread.margin, entries_of(problem, plan).rows()))
    return np.asarray(np.maximum(rounds, timed.machine_run))


def margins_of(problem: Problem, plan: Plan) -> Ints:
    """For each block, the safety margin of its worker."""
    if not problem.spread:
        return np.zeros_like(problem.duration)
    entries, seat = entries_of(problem, plan), np.unique(plan.seats(), return_inverse=True)[1]
    by_seat = Lists.grouped(seat[entries.owners()], entries.items, 0)
    return np.array(list(map(problem.spread.margin, by_seat.rows())), np.int64)[seat]


def able_people(problem: Problem) -> NDArray[np.bool_]:
    """Whether `[block, person]` has the person available, and able to do all of the block."""
    assert problem.roster
    table, tasks = problem.roster.table, problem.tasks
    is_able = (table.grades >= 0)[table.column[tasks.items]] & problem.roster.is_available
    return np.asarray(np.logical_and.reduceat(is_able, tasks.starts[:-1]))


def people_times(problem: Problem) -> Ints:
    """The time of each `[block, person]`. Where they cannot do it, it means nothing."""
    assert problem.roster
    table, tasks = problem.roster.table, problem.tasks
    grades = np.maximum(table.grades[table.column[tasks.items]], 0)
    delays = table.times[table.starts[tasks.items, None] + grades]
    delays -= problem.roster.least(tasks.items)[:, None]
    return np.asarray(problem.duration[:, None] + np.add.reduceat(delays, tasks.starts[:-1]))


def times_without_copies(problem: Problem) -> Ints:
    """The time of each `[block, person]`, or more than the cycle if they or a machine cannot."""
    assert problem.roster
    table, tasks = problem.roster.table, problem.tasks
    grades = np.maximum(table.grades[table.column[tasks.items]], 0)
    runs = table.times[table.starts[tasks.items, None] + grades]
    runs += problem.roster.machine_times[tasks.items, None]
    is_able = able_people(problem) & (np.maximum.reduceat(runs, tasks.starts[:-1]) <= problem.cycle)
    return np.where(is_able, people_times(problem), problem.cycle + 1)


def gradings(own: Iterable[tuple[int, ...]], team_size: int) -> list[tuple[int, ...]]:
    """The grades at a block's tasks of each team of up to so many, given those of the people."""
    singles = set(own)
    found, newest = set(singles), singles
    for _ in pairwise(range(team_size)):
        newest = {tuple(map(max, one, other)) for one in newest for other in singles} - found
        if newest and len(found := found | newest) > MOST_GRADINGS:
            raise TooManyTeamsError
    return sorted(found)
