"""Plans a rotation."""

from time import monotonic

import numpy as np

from taktline.model.budget import Budget
from taktline.model.errors import Fault, InputError
from taktline.model.problem.matching import cheapest_matching
from taktline.model.run_options import rotation_faults
from taktline.model.valid_line import ValidLine
from taktline.model.weights import number
from taktline.solver.checking.check import DEFAULT_TIME_LIMIT
from taktline.solver.request.given_balance import valid_balance
from taktline.solver.rotation.posts import Fits, Flags, Posts
from taktline.solver.rotation.rosters import (
    Roster,
    RosterProblem,
    improved,
    solved_exactly,
    strain_bound,
)
from taktline.v1.line_pb2 import Line
from taktline.v1.rotation_pb2 import Rotation
from taktline.v1.solution_pb2 import Balance, Solution

BOUND_SHARE, TRY_SHARE = 0.3, 0.25
"""The shares of the time that is left for the bound, and for each roster that is then checked."""


def rotate(
    line: Line, solution: Solution | Balance, periods: int, *, time_limit: float | None = None
) -> Rotation:
    """Gives a balance its people anew in each period of a shift.

    The person with the most strain has as little as can be found, and then the fewest people stay
    where they were in the period before. Anyone who is present may take part.

    Args:
        line: A line with people.
        solution: A valid balance, which may leave out times.
        periods: How many the shift has, from 1 to 24.
        time_limit: Seconds for the search; 10 unless given.

    Raises:
        InputError: The line or an option is malformed, or the balance is not valid.
    """
    if faults := rotation_faults(periods, time_limit):
        raise InputError(faults)
    budget = Budget(monotonic() + (time_limit or DEFAULT_TIME_LIMIT))
    return rotate_within(line, solution, int(periods), budget)


def rotate_within(
    line: Line | ValidLine, solution: Solution | Balance, periods: int, budget: Budget
) -> Rotation:
    """Plans a rotation as `rotate` does, with sound options."""
    if not (line if isinstance(line, Line) else line.message).people:
        raise InputError([Fault("people", "a rotation needs a line with people.")])
    valid, kept = valid_balance(line, solution)
    posts = Posts(valid, kept)
    fits = posts.fits()
    relaxed = RosterProblem(posts.strains, posts.workers, fits.possible)
    bound = strain_bound(relaxed, periods, budget.sparing(1 - BOUND_SHARE))
    still = roster = np.tile(posts.today, (periods, 1))
    problem, failures = relaxed._replace(fits=fits.likely.copy()), dict[str, int]()
    while True:
        roster = improved(problem, roster, bound, budget.sparing(1 - TRY_SHARE))
        roster, is_least = solved_exactly(problem, roster, budget.sparing(1 - TRY_SHARE))
        if is_least and (problem.fits == fits.possible).all():
            bound = problem.rank(roster)[0]
        checked = [posts.staffed(people) for people in roster]
        if not any(broken for _, broken in checked):
            break
        for people, (_, broken) in zip(roster, checked, strict=True):
            for station in broken:
                failures[station] = failures.get(station, 0) + 1 + 9 * budget.stopped()
                _narrow(problem.fits, fits, posts, station, people, failures[station] > 2 * periods)
        roster = np.array([_mended(problem.fits, people) for people in roster])
    rotation = Rotation(periods=[each for each, _ in checked])
    _describe(rotation, valid, posts, problem, roster, still)
    rotation.highest_strain_bound = min(number(int(bound + 0.5)), rotation.highest_strain)
    return rotation


def _narrow(
    allowed: Flags, fits: Fits, posts: Posts, station: str, people: Roster, is_strict: bool
) -> None:
    """Rules out one person of a team that breaks its station, and in the end all who are slower."""
    own = np.array([k for k, (name, _) in enumerate(posts.seats) if name == station])
    strangers = own[people[own] != posts.today[own]]
    slower = strangers[~fits.safe[strangers, people[strangers]]]
    if is_strict:
        allowed[own] &= fits.safe[own]
    barred = slower[:1] if slower.size else strangers
    allowed[barred, people[barred]] = False


def _mended(allowed: Flags, people: Roster) -> Roster:
    """The nearest people who are allowed. Today's always are, so every post gets one."""
    changes = np.arange(allowed.shape[1]) != people[:, None]
    return cheapest_matching(np.where(allowed, changes, np.inf))


def _describe(
    rotation: Rotation,
    line: ValidLine,
    posts: Posts,
    problem: RosterProblem,
    roster: Roster,
    still: Roster,
) -> None:
    strains, before = ([number(round(n)) for n in problem.loads(each)] for each in (roster, still))
    rotation.highest_strain, rotation.highest_strain_standing_still = max(strains), max(before)
    rotation.repeats, stands = problem.rank(roster)[1], problem.stands(roster)
    seats = [*dict.fromkeys(posts.seats), ("", 0)]
    for person in np.union1d(roster, still).tolist():
        stations, workers = zip(*(seats[each] for each in stands[:, person]), strict=True)
        rotation.people.add(
            person=line.staff.present[person],
            stations=stations,
            workers=workers,
            strain=strains[person],
            strain_standing_still=before[person],
        )
