"""Why a station's work has no schedule under the rules of the floor, in the user's ids."""

from taktline.model.floor_work import FloorSchedule, FloorWork
from taktline.model.wording import amount, counted, listed
from taktline.solver.checking import obstacles
from taktline.solver.checking.obstacles import beyond_cycle, no_schedule, tasks_of
from taktline.v1.solution_pb2 import Rule, Violation


def plain_obstacles(floor: FloorWork) -> list[Violation]:
    """Those that it takes no search to see."""
    partners = {job for job, _ in floor.partners}
    jobs = [
        job._replace(zones=frozenset()) if number in partners else job
        for number, job in enumerate(floor.work.jobs)
    ]
    # Among named places the numbers have gaps, and do not tell how many workers there can be.
    workers = None if floor.reach is None else min(floor.most_workers, len(floor.work.bundles))
    return obstacles.plain_obstacles(floor.work._replace(jobs=jobs), floor.copies, workers)


def long_round(own: FloorWork, least: int, best: FloorSchedule | None) -> Violation:
    """One worker's tasks do not fit in any order, even if they wait for nobody else."""
    (bundle,) = own.work.bundles
    why = (
        f"worker {bundle.worker} has {listed('task', bundle.tasks)}; "
        f"with walks and setups, {_shortest(own, least, best, 'round')}"
    )
    why = beyond_cycle(own.work, why, own.copies)
    return no_schedule(own.work, Rule.RULE_TRANSITIONS, why, bundle.tasks, bundle.worker)


def too_long(floor: FloorWork, least: int, best: FloorSchedule | None) -> Violation:
    """No schedule fits the station's time, nor is any shorter than `least`."""
    work = floor.work
    waits = "predecessors, zones and simultaneous tasks"
    how = f"with the waits for {waits if floor.partners else 'predecessors and zones'}"
    if not work.is_manned:
        how = "however it is shared" + " among the places that reach it" * bool(floor.reach)
    if floor.ways:
        how += ", and with walks and setups"
    why = beyond_cycle(work, f"{how}, {_shortest(floor, least, best, 'schedule')}", floor.copies)
    return no_schedule(work, Rule.RULE_CYCLE_TIME, why, tasks_of(work))


def never_together(floor: FloorWork) -> Violation:
    """However long the work may take, no order lets the jobs start together that must."""
    jobs = sorted({job for job, _, _ in floor.joints})
    tasks = [task for job in jobs for task in floor.work.jobs[job].tasks]
    why = f"no order of the work lets those of {listed('task', tasks)} start together that must"
    rule = Rule.RULE_SIMULTANEOUS if floor.partners else Rule.RULE_PRECEDENCE
    return no_schedule(floor.work, rule, why, tasks)


def no_sharing(floor: FloorWork) -> Violation:
    """No sharing out of the work keeps the rules, however long it may take."""
    if floor.reach is None and not floor.joints:
        return obstacles.too_few_places(floor.work)
    why = f"the rules leave no way to share its tasks among {counted(floor.most_workers, 'worker')}"
    if floor.reach is None:
        return no_schedule(floor.work, Rule.RULE_PLACES, why, tasks_of(floor.work))
    why += ", at places that reach them"
    return no_schedule(floor.work, Rule.RULE_REACH, why, tasks_of(floor.work))


def _shortest(floor: FloorWork, least: int, best: FloorSchedule | None, what: str) -> str:
    if not best:
        return "the work takes longer"
    ends = [start + job.duration for start, job in zip(best.starts, floor.work.jobs, strict=True)]
    length = max(ends)
    if ways := floor.ways:
        for jobs in floor.rounds(best).values():
            last, first = jobs[-1], jobs[0]
            length = max(length, ends[last] + ways.returning[last][first] - best.starts[first])
    return f"the shortest {what} {'' if least >= length else 'found '}takes {amount(length)}"
