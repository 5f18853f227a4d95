"""The verdict on a solution, as rows of text for people."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from taktline.clients.cli.text.phrases import sequence_costs
from taktline.clients.cli.text.sequences import cost_rows, fault_rows
from taktline.model.timetable import exact
from taktline.model.valid_line import ValidLine
from taktline.model.wording import MOST_NAMED, counted, listed
from taktline.report.balance.violations import rule_name
from taktline.v1.solution_pb2 import (
    Assignment,
    Balance,
    CheckResult,
    ConflictingRule,
    Solution,
    Verdict,
    Violation,
)


def verdict_rows(
    line: ValidLine, given: Solution, result: CheckResult, people: Mapping[str, list[str]] = {}
) -> Iterator[str]:
    """The violations, what the check filled in, the costs of any sequence, and the verdict.

    `people` has the stations of each person whom the balance names.
    """
    yield from rule_rows(result.violations)
    if result.undecided_stations:
        yield f"note: {undecided_note(result)} Give the start times, or a longer --time-limit."
    elif result.HasField("scheduled"):
        yield from _notes(_paired(given.balance, result.scheduled))
    if result.HasField("sequence"):
        yield from fault_rows(line, result.sequence)
        yield from cost_rows(line, result.sequence, line.message.cycle_time)
    elif line.message.orders and given.balance.assignments:
        yield "note: --as-listed judges the balance with the line's orders as they are listed."
    if result.verdict == Verdict.VERDICT_UNDECIDED:
        stations = counted(len(result.undecided_stations), "station")
        yield f"undecided: no violation, and {stations} still without a schedule"
        return
    if not result.valid:
        yield f"invalid: {counted(len(result.violations), 'violation')}"
        return
    at_most = "at most " if 0 < result.lower_bound < result.workers else ""
    parts = [at_most + counted(result.workers, "worker")] if given.balance.assignments else []
    if result.HasField("sequence"):
        parts += [
            counted(len(result.sequence.orders), "workpiece"),
            sequence_costs(result.sequence),
        ]
    yield f"valid: {', '.join(parts)}{_too_few_people(people)}"


def _too_few_people(people: Mapping[str, list[str]]) -> str:
    """The end of the verdict on a balance that gives one person the work of several workers."""
    shared = [f'"{who}" is at {listed("station", at)}' for who, at in people.items() if at[1:]]
    if len(shared) > MOST_NAMED:
        shared[MOST_NAMED:] = [f"and {len(shared) - MOST_NAMED} more"]
    named = f"{len(people)} people are" if len(people) > 1 else "1 person is"
    return f", but only {named} named: {'; '.join(shared)}" if shared else ""


def undecided_note(result: CheckResult) -> str:
    """Names the stations that the check could not settle."""
    stations = listed("station", result.undecided_stations)
    return f"no schedule was found in time for {stations}, but there may be one."


def rule_rows(
    found: Sequence[Violation | ConflictingRule], indent: str = "", most: int | None = None
) -> Iterator[str]:
    """Each message after the name of its rule. Those past the `most` are only counted."""
    yield from (f"{indent}{rule_name(each.rule).lower()}: {each.message}" for each in found[:most])
    if most and len(found) > most:
        yield f"{indent}and {len(found) - most:,} more, which --json lists."


def _paired(given: Balance, scheduled: Balance) -> list[tuple[Assignment, Assignment]]:
    """Each given assignment with its scheduled one. Tasks of no time may have changed places."""
    of_task = defaultdict(list)
    for each in reversed(scheduled.assignments):
        of_task[each.task].append(each)
    return [(each, of_task[each.task].pop()) for each in given.assignments]


def _notes(pairs: list[tuple[Assignment, Assignment]]) -> Iterator[str]:
    started = sum(new.HasField("start") and not old.HasField("start") for old, new in pairs)
    manned = sum(old.worker != new.worker for old, new in pairs)
    filled = [
        f"the {what} of {counted(count, 'task')}"
        for what, count in (("start", started), ("worker", manned))
        if count
    ]
    if filled:
        yield f"note: filled in {' and '.join(filled)}."
    if moved := dict.fromkeys(old.station for old, new in pairs if _was_moved(old, new)):
        yield f"note: the given times had to change at {listed('station', list(moved))}."


def _was_moved(old: Assignment, new: Assignment) -> bool:
    return any(
        old.HasField(time) and exact(getattr(old, time)) != exact(getattr(new, time))
        for time in ("start", "end")
    )
