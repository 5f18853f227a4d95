"""Why a station's work has no schedule, in the user's ids."""

from collections import defaultdict
from collections.abc import Iterator
from math import ceil
from typing import cast

from taktline.model.margins import root_above
from taktline.model.station_work import StationWork
from taktline.model.timing import Schedule
from taktline.model.wording import amount, counted, listed
from taktline.v1.solution_pb2 import Rule, Violation


def plain_obstacles(work: StationWork) -> list[Violation]:
    """The reasons, visible without a search, why a station has no schedule.

    Only the first kind found is returned, so each cause is reported once.
    """
    kinds = _deadlock, _worker_loads, _station_load, _zone_loads, _chain_of_waits
    return next(filter(None, (list(kind(work)) for kind in kinds)), [])


def long_round(own: StationWork, least: int, best: Schedule | None) -> Violation:
    """Says that one worker's tasks fit in no order, even if they wait for nobody else."""
    (bundle,) = own.bundles
    why = (
        f"worker {bundle.worker} has {listed('task', bundle.tasks)}; "
        f"with walks and setups, {_shortest(own, least, best, 'round')}"
    )
    return _overrun(own, Rule.RULE_TRANSITIONS, why, bundle.tasks, bundle.worker)


def too_long(work: StationWork, least: int, best: Schedule | None) -> Violation:
    """Says that no schedule fits the station's time. None is shorter than `least`."""
    waits = "predecessors, zones and simultaneous tasks"
    how = f"with the waits for {waits if work.timing.partners else 'predecessors and zones'}"
    if not work.is_manned:
        how = "however it is shared" + " among the places that reach it" * work.has_named_places
    if work.timing.way:
        how += ", and with walks and setups"
    why = f"{how}, {_shortest(work, least, best, 'schedule')}"
    return _overrun(work, Rule.RULE_CYCLE_TIME, why, work.tasks)


def never_together(work: StationWork) -> Violation:
    """Says that no order lets the blocks start together that must, however long it may take."""
    tasks = [task for block in sorted(work.timing.joints) for task in work.blocks[block].tasks]
    why = f"no order of the work lets those of {listed('task', tasks)} start together that must"
    rule = Rule.RULE_SIMULTANEOUS if work.timing.partners else Rule.RULE_PRECEDENCE
    return _no_schedule(work, rule, why, tasks)


def no_sharing(work: StationWork) -> Violation:
    """Says that no sharing out of the work keeps the rules, however long it may take."""
    why = f"the rules leave no way to share its tasks among {counted(work.places, 'worker')}"
    if work.has_named_places:
        return _no_schedule(work, Rule.RULE_REACH, f"{why}, at places that reach them", work.tasks)
    return _no_schedule(work, Rule.RULE_PLACES, why, work.tasks)


def _deadlock(work: StationWork) -> Iterator[Violation]:
    if work.deadlock:
        why = (
            f"{listed('task', work.deadlock)} wait for each other, "
            "since an adjacent chain cannot pause for a task outside it"
        )
        yield _no_schedule(work, Rule.RULE_ADJACENT, why, work.deadlock)


def _worker_loads(work: StationWork) -> Iterator[Violation]:
    for worker, tasks, load, *_, square in work.bundles:
        if load + (margin := root_above(ceil(square))) > work.time:
            who = f"worker {worker} has" if worker else "one worker must do"
            why, rule = (
                f"{who} {listed('task', tasks)}, a load of {amount(load)}",
                Rule.RULE_CYCLE_TIME,
            )
            if load <= work.time:
                why, rule = (
                    f"{why} and a safety margin of {amount(margin)}",
                    Rule.RULE_SAFETY_MARGIN,
                )
            yield _overrun(work, rule, why, tasks, worker)


def _station_load(work: StationWork) -> Iterator[Violation]:
    workers = min(work.places, len(work.bundles))
    places = counted(workers, "place")
    if (load := sum(bundle.load for bundle in work.bundles)) > workers * work.time:
        why = f"its tasks take {amount(load)}, and {places} have {amount(workers * work.time)}"
        yield _no_schedule(work, Rule.RULE_PLACES, why, work.tasks)
    if (strain := sum(bundle.strain for bundle in work.bundles)) > workers * work.strain_limit:
        most = amount(workers * work.strain_limit)
        why = f"its tasks score at least {amount(strain)}, and {places} may carry {most}"
        yield _no_schedule(work, Rule.RULE_ERGONOMIC_LIMIT, why, work.tasks)


def _zone_loads(work: StationWork) -> Iterator[Violation]:
    holders, partners = defaultdict(list), {block for block, _ in work.timing.partners}
    for block, zones in enumerate(work.timing.zones):
        for zone in () if block in partners else zones:
            holders[zone].append(block)
    for held, blocks in holders.items():
        zone = cast(tuple[str, bool], held)[0]
        if (load := sum(work.timing.durations[block] for block in blocks)) > work.time:
            tasks = [task for block in blocks for task in work.blocks[block].tasks]
            why = f'{listed("task", tasks)} hold zone "{zone}" in turn, for {amount(load)}'
            yield _overrun(work, Rule.RULE_ZONE_OVERLAP, why, tasks)


def _chain_of_waits(work: StationWork) -> Iterator[Violation]:
    ends: list[int] = []
    for duration, waits in zip(work.timing.durations, work.timing.waits, strict=True):
        ends.append(duration + max((ends[before] for before in waits), default=0))
    if (length := max(ends)) > work.time:
        chain = [ends.index(length)]
        while waits := work.timing.waits[chain[-1]]:
            chain.append(max(waits, key=ends.__getitem__))
        tasks = [task for block in reversed(chain) for task in work.blocks[block].tasks]
        why = f"{listed('task', tasks)} follow one another, for {amount(length)}"
        yield _overrun(work, Rule.RULE_PRECEDENCE, why, tasks)


def _shortest(work: StationWork, least: int, best: Schedule | None, what: str) -> str:
    margins = " with the safety margins" * work.has_margins
    if not best:
        return f"the work takes longer{margins}"
    length = max(best.length, work.with_margins(best))
    return f"the shortest {what} {'found ' * (least < length)}takes {amount(length)}{margins}"


def _overrun(
    work: StationWork, rule: Rule.ValueType, why: str, tasks: list[str], worker: int = 0
) -> Violation:
    has = f"{work.copies} cycles are" if work.copies > 1 else "the cycle is"
    return _no_schedule(work, rule, f"{why}, but {has} {amount(work.time)}", tasks, worker)


def _no_schedule(
    work: StationWork, rule: Rule.ValueType, why: str, tasks: list[str], worker: int = 0
) -> Violation:
    message = f'station "{work.station}" has no schedule: {why}.'
    return Violation(rule=rule, message=message, tasks=tasks, station=work.station, worker=worker)
