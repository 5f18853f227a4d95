"""What to tell a planner whose search ended with neither a balance nor a proof."""

from collections.abc import Iterator, Sequence

from taktline.model.wording import listed
from taktline.v1.line_pb2 import Line
from taktline.v1.solution_pb2 import StopReason

_ENDINGS = {
    StopReason.STOP_REASON_CANCELLED: "the search was cancelled before it found a balance",
    StopReason.STOP_REASON_EXHAUSTED: "the engine gave up, as it does on a line too large for it",
}
_OUT_OF_TIME = "the search found neither a balance nor a proof that there is none"


def advice(
    line: Line, why: StopReason.ValueType, engine: str, overfull: Sequence[str], limits: str
) -> str:
    """`overfull` has ids of stations, and `limits` says what the request asked beyond the line."""
    ending = _ENDINGS.get(why, _OUT_OF_TIME)
    if limits:
        ending += f", with {limits}"
    if overfull:
        ending += f"; {listed('station', overfull)} stayed overfull"
    tries = [] if engine == "hybrid" else ['the engine "hybrid"']
    if why == StopReason.STOP_REASON_CANCELLED:
        tries.append("more time")
    elif why != StopReason.STOP_REASON_EXHAUSTED:
        tries += ["more time", *["fewer limits"] * bool(limits), *_more_room(line, overfull)]
    *others, last = tries or ["a smaller part of it"]
    return f"{ending}. Try {', '.join(others)}, or {last}" if others else f"{ending}. Try {last}"


def _more_room(line: Line, overfull: Sequence[str]) -> Iterator[str]:
    yield "a longer cycle"
    if not overfull:
        yield "more stations or places" if line.stations else "more places at a station"
        return
    yield "another place there or nearby"
    there = set(overfull)
    offered = {tool for each in line.stations if each.id in there for tool in each.tools}
    tied = [
        task.id
        for task in line.tasks
        if there.intersection(task.eligible_stations) or offered.intersection(task.tools)
    ]
    if tied:
        yield f"more stations to choose from for {listed('task', tied)}"
