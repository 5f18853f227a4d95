"""The keywords of `solve` as `SolveOptions`, and back."""

import math
from typing import Any, cast

from google.protobuf.duration_pb2 import Duration

from taktline.model.aims import SECOND_AIMS
from taktline.model.errors import Fault, InputError
from taktline.model.options import ENGINE_CHOICES, Keywords, Options, balance_of
from taktline.model.options import SequenceKeywords as SequenceKeywords
from taktline.v1.service_pb2 import Aim, CheckRequest, EngineChoice, RotateRequest, SolveOptions

LONGEST_DURATION = 315_576_000_000
"""The seconds in the ten thousand years that a `Duration` can hold."""

_ENGINES = {name: EngineChoice.Value(f"ENGINE_CHOICE_{name.upper()}") for name in ENGINE_CHOICES}
_AIMS = {name: Aim.Value(f"AIM_{name.upper()}") for name in SECOND_AIMS}


def keywords_of(options: SolveOptions) -> Keywords:
    """Every keyword of `solve`, from the field of its name or else its default.

    An engine or aim that this version lacks goes by its number: a fault like any bad name.
    """
    engines = {number: name for name, number in _ENGINES.items()}
    aims = {number: name for name, number in _AIMS.items()}
    given: dict[str, Any] = {
        field.name: list(value) if field.is_repeated else value
        for field, value in options.ListFields()
    }
    given["time_limit"] = time_limit_of(options)
    if options.engine:
        given["engine"] = engines.get(options.engine, str(options.engine))
    if options.then:
        named = [aims.get(aim, str(aim)) for aim in options.then]
        given["then"] = [] if options.then == [Aim.AIM_NONE] else named
    return cast("Keywords", vars(Options(**given)))


def options_of(keywords: Keywords) -> SolveOptions:
    """The keywords as a message.

    Bad values are refused here: the message could not carry some, and would change others.
    """
    if faults := option_faults(keywords):
        raise InputError(faults)
    asked = Options(**keywords)
    fields: dict[str, Any] = vars(asked) | {
        "time_limit": duration_of(asked.time_limit),
        "engine": _ENGINES[asked.engine],
        "workers": asked.crew,
        "start": balance_of(asked.start),
        "current": balance_of(asked.current),
    }
    if asked.then is not None:
        fields["then"] = [_AIMS[aim] for aim in asked.then] or [Aim.AIM_NONE]
    return SolveOptions(**fields)


def time_limit_of(message: SolveOptions | CheckRequest | RotateRequest) -> float | None:
    """The message's time limit in seconds, or None if it has none."""
    limit = message.time_limit
    return limit.seconds + limit.nanos / 1e9 if message.HasField("time_limit") else None


def duration_of(seconds: float | None) -> Duration | None:
    """A time limit as a message has it."""
    if seconds is None:
        return None
    duration = Duration()
    duration.FromNanoseconds(math.ceil(min(seconds, LONGEST_DURATION) * 10**9))
    return duration


def option_faults(keywords: Keywords) -> list[Fault]:
    """What `solve` would refuse whatever the line, found without loading it."""
    return list(Options(**keywords).faults())


def sequence_keywords(options: SolveOptions) -> dict[str, object]:
    """The options that `sequence` takes, as its keywords."""
    keywords = keywords_of(options).items()
    return {name: value for name, value in keywords if name in SequenceKeywords.__annotations__}


def solve_only_faults(options: SolveOptions) -> list[Fault]:
    """A fault for each option that is given, although `sequence` does not take it."""
    taken, defaults = SequenceKeywords.__annotations__, vars(Options())
    return [
        Fault(name, f"is for a solve. A sequence takes only {', '.join(taken)}")
        for name, value in keywords_of(options).items()
        if name not in taken and value != defaults[name]
    ]


def seconds_allowed(keywords: Keywords) -> float:
    """The time limit that holds, given or not. It may be infinite."""
    return Options(**keywords).seconds
