"""Everything that makes the request for a study malformed."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from taktline.model.aims.overload import NOT_ON_A_U
from taktline.model.errors import Fault, InputError
from taktline.model.options import MOST_EXTRA_WORKERS, Options, balance_of
from taktline.model.run_options import run_faults
from taktline.model.valid_line import ValidLine
from taktline.model.weights import LARGEST_NUMBER, ticks
from taktline.model.wording import quoted
from taktline.solver.request.given_balance import completed
from taktline.solver.request.validation import request_faults
from taktline.solver.running.simulate import NO_RUN_ON_A_U
from taktline.solver.studies.cases import KINDS, OF_OVERLOAD, used_names
from taktline.v1.line_pb2 import Line
from taktline.v1.study_pb2 import Study, StudyKind

MOST_VALUES = 50
"""Each case keeps a whole balance, and all of them must fit one message."""


MOST_ADDED_PLACES = 100_000
_WITHOUT_VALUES = {
    KINDS[words.split()[-1]]: words
    for words in ("the rules", "walking", "the shape", "absence", "the output")
}


def study_faults(line: Line, study: Study, options: Options) -> list[Fault]:
    """All faults of a request. A place begins with `line`, `study` or `options`, as in a job."""
    if study.kind == StudyKind.STUDY_KIND_CYCLE_TIME and study.values:
        line = _with_some_cycle(line)
    of_line, of_options = request_faults(line, replace(options, workers=None, extra_workers=0))
    current = None if of_line or of_options else balance_of(options.current)
    if current is not None and study.kind in (KINDS["absence"], KINDS["buffers"]):
        try:
            completed(ValidLine(line), current)
        except InputError as error:
            of_options = [Fault("current", fault.message) for fault in error.faults]
    parts = {
        "line": of_line,
        "study": [*_question_faults(line, study), *_name_faults(line, study)],
        "options": [*of_options, *_option_faults(study, options)],
    }
    return [
        Fault(f"{part}.{fault.place}" if fault.place else part, fault.message)
        for part, faults in parts.items()
        for fault in faults
    ]


def _with_some_cycle(line: Line) -> Line:
    """The line with some cycle if it has none, since a sweep brings its own."""
    stand_in = Line(cycle_time=1)
    stand_in.MergeFrom(line)
    return stand_in


def _question_faults(line: Line, study: Study) -> Iterator[Fault]:
    count = len(study.values)
    if study.kind not in KINDS.values():
        yield Fault("kind", f"must be one of {', '.join(map(StudyKind.Name, KINDS.values()))}")
    elif study.kind in _WITHOUT_VALUES and count:
        yield Fault("values", f"a study of {_WITHOUT_VALUES[study.kind]} has none")
    elif study.kind == StudyKind.STUDY_KIND_WALKING and not (line.walks or line.setups):
        yield Fault("kind", "the line has no walks or setups to leave out. List them first")
    elif study.kind == StudyKind.STUDY_KIND_ABSENCE and not line.people:
        yield Fault("kind", "a study of absence needs a line with people")
    elif study.kind in (KINDS["output"], KINDS["buffers"]) and line.u_shaped:
        yield Fault("kind", NO_RUN_ON_A_U)
    elif study.kind in OF_OVERLOAD and not line.orders:
        yield Fault("kind", "this sweep is of the overload, which needs a line with orders")
    elif study.kind == StudyKind.STUDY_KIND_DRIFT and _has_own_drifts(line):
        yield Fault("kind", "every station has a drift of its own, so the line's changes nothing")
    elif count > MOST_VALUES:
        yield Fault("values", f"a sweep takes at most {MOST_VALUES}, not {count:,}")
    else:
        for position, value in enumerate(study.values):
            if demand := _unmet_demand(study.kind, value):
                shown = "none" if value == math.inf else f"{value:.15g}"
                yield Fault(f"values[{position}]", f"{demand}, not {shown}")


def _name_faults(line: Line, study: Study) -> Iterator[Fault]:
    yield from run_faults(shift=study.shift if study.HasField("shift") else None)
    if study.kind != StudyKind.STUDY_KIND_STATION_LIMIT:
        if study.limited:
            yield Fault("limited", "only a sweep of a station limit takes this")
    elif not (names := used_names(line)):
        yield Fault("kind", "no task uses anything, so a station limit changes nothing")
    elif study.limited not in names and (study.limited or len(names) > 1):
        yield Fault("limited", f"must name what the limit is of: {quoted(names, 'or')}")


def _has_own_drifts(line: Line) -> bool:
    return bool(line.stations) and all(station.HasField("drift") for station in line.stations)


def _unmet_demand(kind: StudyKind.ValueType, value: float) -> str | None:
    counts = {KINDS["extra_workers"]: MOST_EXTRA_WORKERS, KINDS["buffers"]: MOST_ADDED_PLACES}
    most = counts.get(kind, LARGEST_NUMBER)
    if kind == KINDS["cycle_time"]:
        return None if 0 <= value <= most and ticks(value) else f"must be from 0.000001 to {most:,}"
    if value == math.inf and kind not in (*OF_OVERLOAD, *counts):
        return None
    is_count = kind in (KINDS["max_moves"], *counts)
    sound = 0 <= value <= most and (value.is_integer() or not is_count)
    return None if sound else f"must be {'a whole number ' * is_count}from 0 to {most:,}"


def _option_faults(study: Study, options: Options) -> Iterator[Fault]:
    if options.workers is not None:
        yield Fault("workers", "a study counts the workers that each case needs. Leave this out")
    if options.extra_workers:
        yield Fault("extra_workers", "a study takes these only as the values of their own sweep")
    if options.fewest_moves:
        yield Fault("fewest_moves", "a study seeks the fewest workers. Leave this out")
    if study.kind == StudyKind.STUDY_KIND_SHAPE and "overload" in str(options.then):
        yield Fault("then", NOT_ON_A_U)
    has_aims = isinstance(options.then, Sequence)
    if study.kind in OF_OVERLOAD and has_aims and "overload" not in (options.then or ()):
        yield Fault("then", "this sweep is of the overload, so that must be among the aims")
    if study.kind == StudyKind.STUDY_KIND_MAX_MOVES:
        if options.current is None:
            yield Fault("current", "a sweep of the moves needs today's balance to count them from")
        if options.max_moves is not None:
            yield Fault("max_moves", "this is what the sweep varies. Give it among the values")
