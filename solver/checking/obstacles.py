"""Why a station's work has no schedule, in the user's ids."""

from collections import defaultdict
from collections.abc import Iterator

from taktline.model.problem.station_work import Schedule, StationWork
from taktline.model.wording import amount, counted, listed
from taktline.v1.solution_pb2 import Rule, Violation


def plain_obstacles(
    work: StationWork, copies: int = 1, workers: int | None = None
) -> list[Violation]:
    """Those that it takes no search to see; of the first kind that there is, to say it once.

    `workers` is the most that the station can have, where its `crews` do not tell.
    """
    kinds = (
        _deadlock(work),
        _worker_loads(work, copies),
        _station_load(work, workers or len(work.crews()[-1])),
        _zone_loads(work, copies),
        _chain_of_waits(work, copies),
    )
    return next(filter(None, map(list, kinds)), [])


def too_long(work: StationWork, least: int, best: Schedule) -> Violation:
    """No schedule fits the cycle, nor is any shorter than `least`."""
    how = "with the waits for predecessors and zones" if work.is_manned else "however it is shared"
    length = "the work takes longer"
    if not best.clashes:
        length = (
            f"the shortest {'' if least >= best.length else 'found '}takes {amount(best.length)}"
        )
    why = beyond_cycle(work, f"{how}, {length}")
    return no_schedule(work, Rule.RULE_CYCLE_TIME, why, tasks_of(work))


def too_few_places(work: StationWork) -> Violation:
    """No sharing out of the work keeps the rules, however long it may take."""
    why = (
        f"its {counted(work.places, 'place')} are too few "
        "for the tasks that the rules keep from sharing a worker"
    )
    return no_schedule(work, Rule.RULE_PLACES, why, tasks_of(work))


def _deadlock(work: StationWork) -> Iterator[Violation]:
    if work.deadlock:
        why = (
            f"{listed('task', work.deadlock)} wait for each other, "
            "since an adjacent chain cannot pause for a task outside it"
        )
        yield no_schedule(work, Rule.RULE_ADJACENT, why, work.deadlock)


def _worker_loads(work: StationWork, copies: int) -> Iterator[Violation]:
    for worker, tasks, load, _, _ in work.bundles:
        if load > work.cycle:
            who = f"worker {worker} has" if worker else "one worker must do"
            why = beyond_cycle(
                work, f"{who} {listed('task', tasks)}, a load of {amount(load)}", copies
            )
            yield no_schedule(work, Rule.RULE_CYCLE_TIME, why, tasks, worker)


def _station_load(work: StationWork, workers: int) -> Iterator[Violation]:
    places = counted(workers, "place")
    if (load := sum(bundle.load for bundle in work.bundles)) > workers * work.cycle:
        why = f"its tasks take {amount(load)}, and {places} have {amount(workers * work.cycle)}"
        yield no_schedule(work, Rule.RULE_PLACES, why, tasks_of(work))
    if (strain := sum(bundle.strain for bundle in work.bundles)) > workers * work.strain_limit:
        most = amount(workers * work.strain_limit)
        why = f"its tasks score at least {amount(strain)}, and {places} may carry {most}"
        yield no_schedule(work, Rule.RULE_ERGONOMIC_LIMIT, why, tasks_of(work))


def _zone_loads(work: StationWork, copies: int) -> Iterator[Violation]:
    holders = defaultdict(list)
    for job in work.jobs:
        for zone in sorted(job.zones):
            holders[zone].append(job)
    for zone, jobs in holders.items():
        if (load := sum(job.duration for job in jobs)) > work.cycle:
            tasks = [task for job in jobs for task in job.tasks]
            why = f'{listed("task", tasks)} hold zone "{zone}" in turn, for {amount(load)}'
            yield no_schedule(work, Rule.RULE_ZONE_OVERLAP, beyond_cycle(work, why, copies), tasks)


def _chain_of_waits(work: StationWork, copies: int) -> Iterator[Violation]:
    ends: list[int] = []
    for job, waits in zip(work.jobs, work.waits, strict=True):
        ends.append(job.duration + max((ends[before] for before in waits), default=0))
    if (length := max(ends)) > work.cycle:
        chain = [ends.index(length)]
        while waits := work.waits[chain[-1]]:
            chain.append(max(waits, key=ends.__getitem__))
        tasks = [task for job in reversed(chain) for task in work.jobs[job].tasks]
        why = f"{listed('task', tasks)} follow one another, for {amount(length)}"
        yield no_schedule(work, Rule.RULE_PRECEDENCE, beyond_cycle(work, why, copies), tasks)


def beyond_cycle(work: StationWork, why: str, copies: int = 1) -> str:
    """The reason, with the time that the station has."""
    if copies > 1:
        return f"{why}, but {copies} cycles are {amount(work.cycle)}"
    return f"{why}, but the cycle is {amount(work.cycle)}"


def no_schedule(
    work: StationWork, rule: Rule.ValueType, why: str, tasks: list[str], worker: int = 0
) -> Violation:
    """For a reason that is proven."""
    message = f'station "{work.station}" has no schedule: {why}.'
    return Violation(rule=rule, message=message, tasks=tasks, station=work.station, worker=worker)


def tasks_of(work: StationWork) -> list[str]:
    """All of the station's."""
    return [task for job in work.jobs for task in job.tasks]
