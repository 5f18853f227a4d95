"""Moves workpieces down the line. A run is a recurrence over them, and has no queue of events."""

from math import inf
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from taktline.heuristics.kernels.decorators import entry, inlined, kernel
from taktline.heuristics.kernels.reference import by_reference
from taktline.heuristics.kernels.rng import Rng
from taktline.heuristics.running.draws import kind_of, time_of
from taktline.model.run_problem import RunProblem

Floats = NDArray[np.float64]
WORKING, BLOCKED = range(2)
"""The columns of `Flow.spent`."""
STOPS, OVERRUNS = range(2)
"""The columns of `Flow.late`."""
ROUNDING = 1e-9
"""A wait of less than this share of the cycle is the floats' error, and no stop."""


class Flow(NamedTuple):
    """A line in motion. Its moments count from the last move, or the last finished workpiece."""

    rng: Rng
    free: Floats
    last_turn: NDArray[np.int64]
    """For each worker of each copy: when their latest task ended, and its turn, or -1."""
    machines: Floats
    departures: Floats
    ends: Floats
    zones: Floats
    begun: NDArray[np.bool_]
    """These three are of the workpiece at hand: by step, by its station's zone, and by worker."""
    spent: Floats
    late: Floats
    """The tallies, by station and by worker."""


def new_flow(problem: RunProblem, seed: int, stream: int) -> Flow:
    """An empty line, with the random numbers of one stream of a seed."""
    stations, steps, workers = problem.stations, problem.steps, problem.workers
    return Flow(
        np.random.SeedSequence([seed % 2**32, stream])
        .generate_state(2, np.uint64)
        .astype(np.uint64),
        np.full(workers["state"][-1], -inf),
        np.full(workers["state"][-1], -1),
        np.full(steps["machine"][-1] + stations["copies"].max(), -inf),
        np.zeros(stations["ring_size"].sum()),
        np.zeros(len(steps)),
        np.zeros(stations["zones"].max()),
        np.zeros(len(workers), np.bool_),
        np.zeros((len(stations), 2)),
        np.zeros((len(workers) - 1, 2)),
    )


def advance(problem: RunProblem, flow: Flow, pieces: range, is_paced: bool) -> float:
    """Finishes these workpieces, and returns the time that has passed."""
    passed = _advance((problem, flow), pieces.start, pieces.stop, is_paced)
    for moments in (flow.free, flow.machines, flow.departures):
        moments -= passed
    return passed


@entry
def _advance(arrays: tuple[RunProblem, Flow], first: int, end: int, is_paced: bool) -> float:
    problem, flow, now = by_reference(arrays[0]), by_reference(arrays[1]), 0.0
    for piece in range(first, end):
        now = _move(problem, flow, piece, now) if is_paced else _pass_through(problem, flow, piece)
    return now


@inlined
def _move(problem: RunProblem, flow: Flow, move: int, now: float) -> float:
    """Gives each station its next workpiece, and returns the moment of the move after that."""
    planned = now + problem.cycle * (1 + ROUNDING)
    due, cause = planned, -1
    for number, station in enumerate(problem.stations):
        piece = move - station.offset
        flow.spent[number, WORKING] += _finish(problem, flow, number, piece, now) - now
        leaving = (piece + 1) % station.copies
        for worker in range(station.first_worker, station.end_worker):
            ready = flow.free[problem.workers[worker].state + leaving] - station.drift
            flow.late[worker, OVERRUNS] += ready > planned
            if ready > due:
                due, cause = ready, worker
    if cause < 0:
        return now + problem.cycle
    flow.late[cause, STOPS] += 1
    return due


@inlined
def _pass_through(problem: RunProblem, flow: Flow, piece: int) -> float:
    """Takes a workpiece through all stations, and returns when it leaves the last."""
    leaves, stations = -inf, problem.stations
    for number, station in enumerate(stations):
        start = max(leaves, _left(problem, flow, number, piece - station.copies))
        done = _finish(problem, flow, number, piece, start)
        leaves = max(done, _left(problem, flow, number, piece - 1))
        if number + 1 < len(stations):
            ahead = station.buffer + stations[number + 1].copies
            leaves = max(leaves, _left(problem, flow, number + 1, piece - ahead))
        flow.departures[station.ring + piece % station.ring_size] = leaves
        flow.spent[number, WORKING] += done - start
        flow.spent[number, BLOCKED] += leaves - done
    return leaves


@inlined
def _left(problem: RunProblem, flow: Flow, number: int, piece: int) -> float:
    station = problem.stations[number]
    return float(flow.departures[station.ring + piece % station.ring_size])


@kernel
def _finish(problem: RunProblem, flow: Flow, number: int, piece: int, arrival: float) -> float:
    """Does a station's work on a workpiece, and returns when the last of it ends."""
    station, kind = problem.stations[number], kind_of(problem, flow.rng, piece)
    copy, done, first = piece % station.copies, arrival, station.first_step
    for zone in range(station.zones):
        flow.zones[zone] = arrival
    for worker in range(station.first_worker, station.end_worker):
        flow.begun[worker] = False
    while first < station.end_step:
        start, end = arrival, problem.steps[first].joint_end
        for at in range(first, end):
            flow.ends[at] = time_of(problem, flow.rng, piece, kind, at)
            start = max(start, _ready(problem, flow, at, copy))
        for at in range(first, end):
            done = max(done, _work(problem, flow, at, copy, start))
        first = end
    return done


@inlined
def _ready(problem: RunProblem, flow: Flow, at: int, copy: int) -> float:
    """When a step could start. One that is not needed only passes its waits on."""
    step, ready = problem.steps[at], -inf
    for link in range(step.waits, step.zones):
        ready = max(ready, flow.ends[problem.links[link]])
    if flow.ends[at] < 0:
        return ready
    for link in range(step.zones, step.end_zones):
        ready = max(ready, flow.zones[problem.links[link]])
    if step.machine_time:
        ready = max(ready, flow.machines[step.machine + copy])
    worker = problem.workers[step.worker]
    free, last = flow.free[worker.state + copy], flow.last_turn[worker.state + copy]
    if len(problem.ways) and last >= 0:
        if flow.begun[step.worker]:
            free += problem.ways[step.forward + problem.turns[at] - 1 - last]
        else:
            free += problem.ways[step.back + worker.tasks - 1 - last]
    return float(max(ready, free))


@inlined
def _work(problem: RunProblem, flow: Flow, at: int, copy: int, start: float) -> float:
    """Turns the step's time in `flow.ends` into its end, and returns that."""
    step, time = problem.steps[at], flow.ends[at]
    end = flow.ends[at] = start + max(time, 0.0)
    if time >= 0:
        state = problem.workers[step.worker].state + copy
        flow.free[state], flow.last_turn[state] = end, problem.turns[at]
        flow.begun[step.worker] = True
        if step.machine_time:
            flow.machines[step.machine + copy] = end + step.machine_time
        for link in range(step.zones, step.end_zones):
            flow.zones[problem.links[link]] = max(flow.zones[problem.links[link]], end)
    return float(end)
