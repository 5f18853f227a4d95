"""What the kernels need to time rounds: the transitions and the joints, and room to work in."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from taktline.heuristics.state import tuning
from taktline.model.problem import Problem
from taktline.model.problem.lists import Ints, Lists
from taktline.model.problem.transition_times import FORWARD, TransitionTimes

ROUND_BLOCK = np.dtype(
    [
        *((name, np.int64) for name in ("entry_zone", "exit_zone", "setups", "setups_end")),
        # `release` holds the block back for a partner, or for its worker's way back. `before` and
        # `after` are its neighbours in its worker's round, or NONE.
        *((name, np.int64) for name in ("joints", "joints_end", "release", "before", "after")),
        ("mass", np.float64),
    ]
)
ROUND = np.dtype([(name, np.int64) for name in ("first", "last", "end", "transition_time")])
SETUP = np.dtype([("destination", np.int64), ("times", np.int64, (2,))])
JOINT = np.dtype([(name, np.int64) for name in ("partner", "lag", "lead", "partner_lead")])
"""The block starts `lag` later than its partner. The leads are as in `Joints`."""
NONE = -1


class RoundTables(NamedTuple):
    """The arrays for timing rounds. They are empty without transitions and joints."""

    has_transitions: bool
    blocks: NDArray[Any]
    seats: NDArray[Any]
    walks: Ints
    setups: NDArray[Any]
    """The setups by origin and destination. A block that lists all others needs no search."""
    joints: NDArray[Any]
    crossing_time: int
    distances: NDArray[np.float64]
    remoteness: NDArray[np.float64]
    """For the `scatter`: how far two zones are apart, and by seat and zone the sum of those
    distances to the seat's blocks, each times its `mass`. They are empty without walks."""


def round_tables(problem: Problem, seats: int) -> RoundTables:
    """The tables for a layout with so many seats."""
    has_rounds = bool(problem.transitions or problem.joints)
    blocks = np.zeros(problem.blocks * has_rounds, ROUND_BLOCK)
    walks, setups, joints = np.zeros((2, 1, 1), np.int64), np.zeros(0, SETUP), np.zeros(0, JOINT)
    if transitions := problem.transitions:
        blocks["entry_zone"], blocks["exit_zone"] = transitions.entry_zone, transitions.exit_zone
        origin, setups = _setups(transitions)
        starts = np.searchsorted(origin, np.arange(problem.blocks + 1))
        blocks["setups"], blocks["setups_end"] = starts[:-1], starts[1:]
        walks = np.ascontiguousarray(transitions.walks)
    if pairs := problem.joints:
        own = np.concatenate((pairs.other, pairs.one))
        rows = Lists.grouped(own, np.arange(len(own)), problem.blocks)
        joints = np.zeros(len(own), JOINT)
        joints["partner"] = np.concatenate((pairs.one, pairs.other))[rows.items]
        joints["lag"] = np.concatenate((pairs.start_lag, -pairs.start_lag))[rows.items]
        joints["lead"] = np.concatenate((pairs.other_lead, pairs.one_lead))[rows.items]
        joints["partner_lead"] = np.concatenate((pairs.one_lead, pairs.other_lead))[rows.items]
        blocks["joints"], blocks["joints_end"] = rows.starts[:-1], rows.starts[1:]
    rounds = np.zeros(seats * has_rounds, ROUND)
    mean = max(float(problem.duration.mean()), 1e-9)
    blocks["mass"] = np.sqrt(problem.duration[: len(blocks)] / mean)
    distances = _distances(walks, blocks["entry_zone"], problem.cycle) * mean / problem.cycle
    remoteness = np.zeros((len(rounds), len(distances)))
    tables = blocks, rounds, walks, setups, joints, problem.crossing_time, distances, remoteness
    return RoundTables(bool(transitions), *tables)


def _distances(walks: Ints, zones: Ints, cycle: int) -> NDArray[np.float64]:
    """The walks there and back, as multiples of that between two blocks at random."""
    distances = (walks[FORWARD] + walks[FORWARD].T) / cycle
    np.fill_diagonal(distances, 0)
    shares = np.bincount(zones, minlength=len(distances)) / max(1, len(zones))
    usual = float(shares @ distances @ shares)
    return np.asarray(distances / max(usual, tuning.SLIGHT_WALK)) if usual else np.zeros((0, 0))


def _setups(transitions: TransitionTimes) -> tuple[Ints, NDArray[Any]]:
    """Each setup's origin, and the setups. Where there are many, every pair gets a row."""
    count, times = len(transitions.entry_zone), transitions.setup_times.T
    pair = transitions.setup_origin * count + transitions.setup_destination
    if len(pair) > tuning.DENSE_SETUPS * count**2:
        setups = np.zeros(count**2, SETUP)
        setups["times"][pair], pair = times, np.arange(count**2)
    else:
        setups, order = np.zeros(len(pair), SETUP), np.argsort(pair)
        setups["times"], pair = times[order], pair[order]
    origin, setups["destination"] = np.divmod(pair, count)
    return origin, setups
