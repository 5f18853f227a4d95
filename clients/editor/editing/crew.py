"""Who stands where on a board, and who else could."""

from collections.abc import Iterator, Sequence

from taktline.clients.editor.editing.board import Board, Spot
from taktline.clients.editor.editing.targets import Target
from taktline.model.timetable import Seat


def seats_by_person(board: Board) -> dict[str, Seat]:
    """Where each person stands."""
    return {name: (a.station, a.worker) for a in board.assigned.values() for name in a.people}


def with_person(board: Board, name: str, seat: Seat) -> Board:
    """The person at the seat. Whoever must give way takes their old place, if they had one.

    At a station with copies they join the team if it lacks someone, and else the absent go first.
    """
    old, team = seats_by_person(board).get(name), board.team(seat)
    if old == seat:
        return board
    team.sort(key=board.line.staff.present.__contains__)
    leaving = team[: len(team) >= board.copies(seat[0])]
    teams = {seat: [*team[len(leaving) :], name]}
    if old:
        teams[old] = [each for each in board.team(old) if each != name] + leaving
    return board.with_teams(teams)


def posts_for(board: Board, name: str) -> Iterator[Target]:
    """For each worker, whether the person can do the tasks there, and in time."""
    for station in board.stations:
        for worker, tasks in board.crews(station).items():
            yield _verdict(board, name, Spot(station, worker), tasks)


def candidates(board: Board, seat: Seat) -> list[str]:
    """The people who could do the tasks of a seat in time. Those without a seat come first."""
    spot, tasks, working = Spot(*seat), board.crews(seat[0])[seat[1]], seats_by_person(board)
    others = (name for name in board.line.staff.present if working.get(name) != seat)
    able = [name for name in others if _verdict(board, name, spot, tasks).answer == "fits"]
    return sorted(able, key=working.__contains__)


def _verdict(board: Board, name: str, spot: Spot, tasks: Sequence[str]) -> Target:
    line = board.line
    if why := board.inspector.objection(name, spot.station, tasks):
        return Target(spot, "no", f'"{name}" {why}')
    copies, limit = board.copies(spot.station), line.strain_limit([name])
    if limit is not None and sum(map(line.score.__getitem__, tasks)) > limit * copies:
        return Target(spot, "no", f'the strain is above the limit of "{name}"')
    load = sum(line.staff.time(name, task) or 0 for task in tasks)
    if load + sum(line.transitions_after(tasks)) > line.cycle * copies:
        return Target(spot, "may", f'"{name}" would not finish in time')
    return Target(spot, "fits")
