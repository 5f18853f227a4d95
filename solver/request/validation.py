"""Everything that makes a request malformed, found before any search."""

import math
from collections.abc import Iterator

from taktline.model.aims import SECOND_AIMS
from taktline.model.errors import Fault, InputError
from taktline.model.options import Options, balance_of
from taktline.model.spelling import Speller
from taktline.model.valid_line import ValidLine
from taktline.model.validation import validate
from taktline.v1.line_pb2 import Line
from taktline.v1.solution_pb2 import Balance

HIGHEST_STATION = 100_000
"""The highest number of a station that is not listed. Each one up to it takes memory."""


def validate_request(line: Line | ValidLine, options: Options) -> ValidLine:
    """Raises an `InputError` with the faults of the line, or else with those of the options."""
    valid = validate(line, needs_cycle=options.workers is None)
    if faults := option_faults_for(valid.message, options):
        raise InputError(dict.fromkeys(faults))
    return valid


def request_faults(line: Line, options: Options) -> tuple[list[Fault], list[Fault]]:
    """The faults of the line, and those of the options."""
    try:
        validate(line, needs_cycle=options.workers is None)
    except InputError as error:
        return list(error.faults), list(options.faults())
    return [], list(dict.fromkeys(option_faults_for(line, options)))


def option_faults_for(line: Line, options: Options) -> list[Fault]:
    """The faults of the options on this line, which must be well formed."""
    if faults := list(options.faults()):
        return faults
    aims = [SECOND_AIMS[name] for name in options.aims(line)]
    faults = [Fault("then", fault) for aim in aims if (fault := aim.fault(line))]
    if options.extra_workers and not any(aim.takes_extra_workers for aim in aims):
        faults.append(Fault("extra_workers", "needs a second aim that more workers can help"))
    if (current := balance_of(options.current)) is not None:
        faults += _current_faults(line, current)
        faults += _frozen_faults(line, current, options)
    return faults


def _current_faults(line: Line, current: Balance) -> Iterator[Fault]:
    """The faults of a current balance, which may be out of date but not be another line's."""
    seen: set[str] = set()
    for each in current.assignments:
        if each.task in seen:
            yield Fault("current", f'task "{each.task}" is assigned more than once')
        seen.add(each.task)
        if not each.station:
            yield Fault("current", f'task "{each.task}" has no station')
        elif not line.stations and not _is_number(each.station):
            yield Fault("current", _unlisted(each.station))
        if each.worker < 0:
            yield Fault(
                "current", f'task "{each.task}" has worker {each.worker}; they count from 1'
            )
        if not (math.isfinite(each.start) and math.isfinite(each.end)):
            yield Fault("current", f'the times of task "{each.task}" are not finite numbers')
    if seen.isdisjoint(task.id for task in line.tasks):
        yield Fault("current", "it assigns none of the line's tasks")
    elif line.stations and {each.station for each in current.assignments}.isdisjoint(
        station.id for station in line.stations
    ):
        example = current.assignments[0].station
        message = f'it has stations such as "{example}", and the line "{line.stations[0].id}"'
        yield Fault("current", f"it uses none of the line's stations: {message}")


def _frozen_faults(line: Line, current: Balance, options: Options) -> Iterator[Fault]:
    tasks = {task.id for task in line.tasks}
    assigned = {each.task for each in current.assignments}
    for task in options.frozen_tasks:
        if task not in tasks:
            advice = Speller(tasks).suggestion(task)
            yield Fault("frozen_tasks", f'"{task}" is not a task of the line.{advice}')
        elif task not in assigned:
            yield Fault("frozen_tasks", f'task "{task}" has no place in the current balance')
    stations = {station.id for station in line.stations}
    for station in options.frozen_stations:
        if not stations and not _is_number(station):
            yield Fault("frozen_stations", _unlisted(station))
        elif stations and station not in stations:
            advice = Speller(stations).suggestion(station)
            yield Fault("frozen_stations", f'"{station}" is not a station of the line.{advice}')


def _is_number(station: str) -> bool:
    digits = station.isascii() and station.isdecimal() and len(station) < 10
    return digits and station[0] != "0" and int(station) <= HIGHEST_STATION


def _unlisted(station: str) -> str:
    return (
        f'"{station}" is not a station. The line lists none, so they are named 1, 2 and so on, '
        f"up to {HIGHEST_STATION:,}. To use other names, list them in order with --stations."
    )
