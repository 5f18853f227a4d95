"""What to tell a planner whose search has found neither a balance nor a proof."""

from collections.abc import Iterator, Sequence

from taktline.model.options import Options, balance_of
from taktline.model.wording import MOST_NAMED, counted, listed, quoted
from taktline.solver.explain.lifting import letting_go, limits_of
from taktline.v1.line_pb2 import Line
from taktline.v1.solution_pb2 import Rule, Solution, StopReason

_ENDINGS = {
    StopReason.STOP_REASON_CANCELLED: "the search was cancelled before it found a balance",
    StopReason.STOP_REASON_EXHAUSTED: "the engine found no balance, and can do no more",
}
_OUT_OF_TIME = "the search found neither a balance nor a proof that there is none"


def advice(line: Line, options: Options, unknown: Solution, moves_needed: int) -> str:
    """Says how the search that made the `unknown` solution ended, and what to try.

    `moves_needed` are those of a balance that it found above the cap on moves, or 0.
    """
    why, overfull = unknown.stop_reason, unknown.overfull_stations
    ending = _ENDINGS.get(why, _OUT_OF_TIME)
    if limits := limits_in_words(options):
        ending += f", with {limits}"
    if overfull:
        ending += f"; {listed('station', overfull)} stayed overfull"
    if limits and 0 < (workers := unknown.near_miss.workers) < unknown.lower_bound:
        ending += (
            f". The line needs {unknown.lower_bound} workers or more, and the miss has {workers}"
        )
    if moves_needed:
        return f"{ending}. To get a balance, raise the cap on moves to {moves_needed}"
    tries = [] if options.engine == "hybrid" else ['the engine "hybrid"']
    if why != StopReason.STOP_REASON_EXHAUSTED:
        tries.append("more time")
    if why in _ENDINGS:
        return f"{ending}. Try {_any_of(tries or ['a smaller part of it'])}"
    others = _any_of([*tries, *_more_room(line, unknown)])
    if first := list(_fewer_limits(options, overfull)):
        return f"{ending}. If you can, {_any_of(first)}. Otherwise try {others}"
    return f"{ending}. Try {others}"


def limits_in_words(options: Options) -> str:
    """What a request asks beyond its line's rules, or "" if nothing."""
    counts = (options.crew, "worker"), (options.max_moves, "move")
    limits = [f"at most {counted(count, noun)}" for count, noun in counts if count is not None]
    if options.frozen_tasks or options.frozen_stations:
        limits.append("the frozen parts as they are")
    return " and ".join(limits)


def _any_of(choices: list[str]) -> str:
    *others, last = choices
    return f"{', '.join(others)}, or {last}" if others else last


def _fewer_limits(options: Options, overfull: Sequence[str]) -> Iterator[str]:
    if options.max_moves is not None:
        yield "raise the cap on moves"
    if options.workers is not None:
        yield "allow more workers"
    there, today = set(overfull), balance_of(options.current)
    in_the_way = {("frozen_stations", station) for station in there}
    for each in today.assignments if today else ():
        if each.station in there:
            in_the_way.add(("frozen_tasks", each.task))
    if frozen := [each for each in limits_of(options) if each in in_the_way]:
        yield letting_go(frozen, MOST_NAMED)
    elif options.frozen_tasks or options.frozen_stations:
        yield "freeze less"


def _more_room(line: Line, unknown: Solution) -> Iterator[str]:
    """The changes to the line that bear on what the nearest miss breaks."""
    stations = unknown.near_miss.stations
    broken = {each.rule for station in stations for each in station.violations}
    if names := sorted({name for station in stations for name in station.excess_uses}):
        yield f"a higher limit of {quoted(names)}"
    if Rule.RULE_PEOPLE in broken:
        yield "more people or skills"
    if Rule.RULE_ERGONOMIC_LIMIT in broken:
        yield "a higher ergonomic limit"
    if not broken or broken - {Rule.RULE_STATION_LIMITS, Rule.RULE_ERGONOMIC_LIMIT}:
        yield "a longer cycle"
    if not (there := set(unknown.overfull_stations)):
        yield "more stations or places" if line.stations else "more places at a station"
        return
    if broken != {Rule.RULE_STATION_LIMITS}:
        yield "another place there or nearby"
    tools = {tool for station in line.stations if station.id in there for tool in station.tools}
    tied = [
        task.id
        for task in line.tasks
        if there.intersection(task.eligible_stations) or tools.intersection(task.tools)
    ]
    if tied:
        yield f"more stations to choose from for {listed('task', tied)}"
