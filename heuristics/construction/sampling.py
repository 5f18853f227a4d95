"""Construction for lines with no station to spare: a beam search over random fillings.

Each station is filled many times from each state, with all its places and in a slightly different
order. The states that are furthest ahead with the urgent blocks go on. Workers are not spared.
"""

from random import Random
from typing import NamedTuple

import numpy as np

from taktline.heuristics.beam.frontier import has
from taktline.heuristics.construction import tuning
from taktline.heuristics.construction.filling import empty, fill, is_unplaced
from taktline.heuristics.construction.states import END, States, new_states, offer
from taktline.heuristics.construction.urgency import latest_starts
from taktline.heuristics.kernels.decorators import entry, kernel
from taktline.heuristics.kernels.reference import by_reference
from taktline.heuristics.kernels.rng import uniform
from taktline.heuristics.state.arranging import arrange, clear
from taktline.heuristics.state.layout import Floats, Layout, linked, new_layout, station_count
from taktline.heuristics.state.scales import CostScales
from taktline.heuristics.state.tuning import EFFORT_PER_WORK
from taktline.model.budget import Budget
from taktline.model.problem import Plan, Problem
from taktline.model.problem.lists import Ints

DONE = -1
"""Stands for the station of a block that some earlier station has taken."""


class _Sampler(NamedTuple):
    """Groups are taken by `priority`: their latest start, and a random `shift`. All by block."""

    latest: Floats
    noise: float
    """The range of the shifts, in cycles."""
    priority: Floats
    shift: Floats
    best_shift: Floats
    """The shifts of the best filling so far. The next filling draws only some of them again."""
    due: Ints
    waiting: Ints
    """The lists that `fill` is given."""


def construct_by_sampling(
    problem: Problem,
    scales: CostScales,
    guide: Plan | None,
    width: int,
    random: Random,
    budget: Budget,
) -> Plan | None:
    """Builds a plan, which may be broken, keeping `width` states. None if the budget ends first.

    A block is the more urgent the earlier the guide has it, or else the earlier it has to be.
    """
    layout, count = new_layout(problem, scales, random.getrandbits(32)), problem.blocks
    layout = layout._replace(appends=True)
    clear(layout)
    ends = problem.last.astype(np.float64) + 1
    if guide:
        ends[:] = guide.station + (guide.start + problem.duration) / (problem.cycle * guide.copies)
    latest = latest_starts(layout, np.ones(count), ends)
    noise, foresight = random.uniform(*tuning.SAMPLING_NOISES), random.uniform(*tuning.FORESIGHTS)
    sampler = _Sampler(latest, noise, *np.zeros((3, count)), *np.zeros((2, count), np.int64))
    waiting = np.argsort(latest, kind="stable")
    size = problem.duration / problem.cycle + tuning.LEAST_SIZE

    given, levels = new_states(1, count, 0), []
    given.merit[0] = 0.0
    for at in range(problem.stations):
        blocks = waiting[problem.first[waiting] <= at]
        urgency = np.exp(np.minimum((at - latest[blocks]) / foresight, tuning.MOST_LATENESS))
        worth = size[blocks] * (urgency + tuning.LEAST_WORTH)
        grown = new_states(width, count, len(blocks))
        for state in given.held.tolist():
            if budget.stopped():
                return None
            effort = _sample(layout, sampler, at, blocks, worth, given, state, grown)
            budget.spend(effort / EFFORT_PER_WORK + tuning.WORK_PER_SAMPLING)
        given, longest = grown, (grown.queues[:, :, 0] != END).sum(axis=1).max()
        levels.append((grown.parent, grown.queues[:, : longest + 1].copy()))
        in_all = np.bitwise_and.reduce(grown.done[grown.held])
        is_done = np.unpackbits(in_all.view(np.uint8), bitorder="little")[waiting] > 0
        layout.blocks["station"][waiting[is_done]] = DONE
        waiting = waiting[~is_done]
    return arrange(layout, _trace_back(problem, levels, int(given.merit.argmax()))).plan


def _trace_back(problem: Problem, levels: list[tuple[Ints, Ints]], state: int) -> Plan:
    """The plan of a last state, with its blocks in order but not yet timed."""
    station, worker, turn = np.zeros((3, problem.blocks), np.int64)
    for at, (parent, queues) in reversed(list(enumerate(levels))):
        blocks, workers = queues[state, : queues[state, :, 0].argmin()].T
        station[blocks], worker[blocks], turn[blocks] = at, workers, np.arange(len(blocks))
        state = parent[state]
    return problem.plan(station, worker, turn, turn)


@entry
def _sample(
    arrays: Layout,
    sampler: _Sampler,
    at: int,
    blocks: Ints,
    worth: Floats,
    given: States,
    state: int,
    grown: States,
) -> int:
    """Offers `grown` the state with several fillings of the station. Returns the effort."""
    layout = by_reference(arrays)
    station, counters = layout.stations[at], layout.counters[0]
    done, begin, best = given.done[state], counters.effort, -np.inf
    for index in blocks:
        layout.blocks[index].station = DONE if has(done, index) else station_count(layout)
    for _ in range(tuning.FILLINGS):
        due, waiting = _shuffle(layout, sampler, at, blocks)
        _, violation = fill(
            layout, at, station.places, sampler.due[:due], sampler.waiting[:waiting]
        )
        violation += given.violation[state]
        merit = -tuning.SAMPLED_VIOLATION_WEIGHT * violation
        for k, index in enumerate(blocks):
            merit += 0.0 if is_unplaced(layout, index) else worth[k]
        if merit >= best:
            best = merit
            for index in sampler.waiting[:waiting]:
                sampler.best_shift[index] = sampler.shift[index]
        offer(grown, layout, at, done, merit, violation, state)
        empty(layout, station)
        counters.effort += 6 * len(blocks)
    return int(counters.effort - begin)


@kernel
def _shuffle(layout: Layout, sampler: _Sampler, at: int, blocks: Ints) -> tuple[int, int]:
    """Lists the groups that wait, in an order that keeps precedence. Counts due ones, and all."""
    waiting, priority, due, count = sampler.waiting, sampler.priority, 0, 0
    for index in blocks:
        block = layout.blocks[index]
        if block.group != index or not is_unplaced(layout, index):
            continue
        sampler.shift[index] = sampler.best_shift[index]
        if count < tuning.SHUFFLED and uniform(layout.rng) < tuning.REDRAWN:
            sampler.shift[index] = sampler.noise * (uniform(layout.rng) - 0.5)
        priority[index] = sampler.latest[index] + sampler.shift[index]
        for member in layout.blocks[index : block.group_end]:
            for before in linked(layout, member.predecessors):
                if is_unplaced(layout, before):
                    priority[index] = max(priority[index], priority[layout.blocks[before].group])
        place = count
        while place and priority[waiting[place - 1]] > priority[index]:
            waiting[place] = waiting[place - 1]
            place -= 1
        waiting[place] = index
        count += 1
    for index in waiting[:count]:
        sampler.due[due] = index
        due += layout.blocks[index].last <= at
    return due, count
