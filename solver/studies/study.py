"""A study in this process, on this machine's cores."""

import math
from collections.abc import Callable, Iterable
from dataclasses import replace
from numbers import Real
from threading import Event
from typing import Unpack

from taktline.model.errors import Fault, InputError
from taktline.model.options import Keywords, Options
from taktline.model.run_options import run_options
from taktline.model.valid_line import ValidLine
from taktline.solver.cores import thread_count
from taktline.solver.studies.cases import KINDS, study_aims, study_cases
from taktline.solver.studies.runner import run_study
from taktline.solver.studies.tightness import tightnesses
from taktline.solver.studies.validation import study_faults
from taktline.v1.line_pb2 import Line
from taktline.v1.study_pb2 import Study, StudyResult


def study(
    line: Line,
    kind: str,
    values: Iterable[float | None] = (),
    *,
    limited: str = "",
    shift: float | None = None,
    on_update: Callable[[StudyResult], None] | None = None,
    cancel: Event | None = None,
    **keywords: Unpack[Keywords],
) -> StudyResult:
    """The workers that variants of the line need, or the overload that they have.

    A looser case never has more than a tighter one, provided that both need the same copies for
    each task, and the same time between `adjacent` tasks. A case with more extra workers, or more
    drift, never has more overload.

    Args:
        line: The line to study.
        kind: "ergonomic_limit", "station_limit", "cycle_time" or "max_moves" to sweep that;
            "extra_workers" or "drift" to sweep that for the overload; "rules" for the eight
            combinations of ergonomics, zones and assignment rules; or "walking" for the line
            without and with its walks and setups; "shape" for it as a straight line and as a U;
            "absence" for what each person's absence costs; "output" for the fewest workers whose
            run meets the cycle; or "buffers" for what each further buffer place buys.
        values: Those of a sweep, with None for no limit. A range around the line's own if empty.
        limited: What the swept station limit is of, such as "rack", if the tasks use several.
        shift: As for `simulate`, in a study of the output or of buffers.
        on_update: Called on this thread with the cases so far.
        cancel: Set it to stop the study and get what there is.
        keywords: As for `solve`, but for `workers` and `extra_workers`. The cases share the limits
            and the threads. Overload is the default aim only in a sweep of the moves, the extra
            workers or the drift.

    Raises:
        InputError: The line, a value or an option is malformed.
    """
    asked = question(kind, values, limited, shift)
    return study_here(line, asked, on_update=on_update, cancel=cancel, **keywords)


def study_here(
    line: Line,
    asked: Study,
    *,
    on_update: Callable[[StudyResult], None] | None = None,
    cancel: Event | None = None,
    on_compile: Callable[[], None] | None = None,
    **keywords: Unpack[Keywords],
) -> StudyResult:
    """Runs a study with the arguments of `Client.study`. `on_compile` hears of a wait."""
    from taktline.solver.solve import solve
    from taktline.solver.warm_up import warm_up

    options = Options(**keywords)
    require_sound(line, asked, options)
    if replace(options, then=study_aims(line, asked.kind, options.then)).needs_kernels(line):
        warm_up(on_compile, cancel)  # If this is cancelled, no case begins.
    valid, threads = ValidLine(line), thread_count(options)
    parallel = min(threads, len(set(tightnesses(valid, asked.kind, study_cases(valid, asked)))))
    keywords["threads"] = threads // parallel
    return run_study(
        valid, asked, keywords, solve=solve, parallel=parallel, on_update=on_update, cancel=cancel
    )


def question(
    kind: str, values: Iterable[float | None] = (), limited: str = "", shift: float | None = None
) -> Study:
    """The arguments of `study` as a message. Raises `InputError` if it cannot carry them."""
    if not isinstance(kind, str) or kind not in KINDS:
        raise InputError([Fault("kind", f"must be one of {', '.join(KINDS)}, not {kind!r}")])
    numbers: list[object] = list(values) if isinstance(values, Iterable) else []
    if not isinstance(values, Iterable) or not all(isinstance(n, Real | None) for n in numbers):
        raise InputError([Fault("values", f"must be a list of numbers or None, not {values!r}")])
    if not isinstance(limited, str):
        raise InputError([Fault("limited", f"must be a name, not {limited!r}")])
    swept = [float(n) if isinstance(n, Real) else math.inf for n in numbers]
    shift = run_options(None, shift, 0).shift or None
    return Study(kind=KINDS[kind], values=swept, limited=limited, shift=shift)


def require_sound(line: Line, asked: Study, options: Options) -> None:
    """Raises the faults under the names of the arguments, without the paths of a job's request."""
    if faults := study_faults(line, asked, options):
        raise InputError(
            Fault(place.partition(".")[2] or place, message) for place, message in faults
        )
