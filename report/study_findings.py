"""What a study shows, in sentences that the page and the terminal share."""

from collections import Counter

from taktline.model.weights import ticks
from taktline.model.wording import amount, counted, transition_words
from taktline.v1.line_pb2 import Line
from taktline.v1.solution_pb2 import SolveStatus
from taktline.v1.study_pb2 import StudyKind, StudyResult

_PROOFS = (SolveStatus.SOLVE_STATUS_OPTIMAL, SolveStatus.SOLVE_STATUS_INFEASIBLE)
_KEYS = {
    StudyKind.STUDY_KIND_ABSENCE: [
        "Moves are tasks that change station, and transfers are people who do.",
        "Lost output is that of the shortest cycle that was found. A longer search may lose less.",
    ],
    StudyKind.STUDY_KIND_OUTPUT: [
        "Each crew runs at the shortest cycle that was found for it. It meets the takt if its time "
        "per unit does so with the margin, which is half of a 95% confidence interval."
    ],
    StudyKind.STUDY_KIND_BUFFERS: [
        "The line runs unpaced in every case. Each adds places to those of the case before."
    ],
    StudyKind.STUDY_KIND_RULES: [
        "Over limit: workers whose strain is above the line's ergonomic limit.",
        "Zone pairs: pairs of tasks in one zone of a station at the same time.",
        "Misassigned: tasks at a station that does not suit them, pairs that break a rule, "
        "and limits of machines or stations that are passed.",
    ],
    StudyKind.STUDY_KIND_WALKING: [
        "Each balance is timed with the line's walks and setups, in its own order, without waiting."
    ],
}


def column_key(result: StudyResult) -> list[str]:
    """The sentences that explain the columns of a study's table, where they need it."""
    limited = {case.limited for case in result.cases} - {""}
    return _KEYS.get(
        result.kind, [f'Each case gives every station that limit of "{name}".' for name in limited]
    )


def study_findings(line: Line, result: StudyResult) -> list[str]:
    """How many cases are proven or unsettled, and what a study of overload or walking found."""
    if any(case.HasField("absence") for case in result.cases):
        return _of_absence(result)
    if any(case.HasField("meets_takt") for case in result.cases):
        return _of_output(line, result)
    proven = sum(case.solution.status in _PROOFS for case in result.cases)
    of_overload = _of_overload(result)
    proof = "with the fewest workers proven" if of_overload else "proven"
    findings = [f"{counted(len(result.cases), 'case')}, {proven} {proof}."]
    if unsettled := sum(case.unsettled for case in result.cases):
        findings.append(
            f"The search was too short for {counted(unsettled, 'unsettled case')}, whose workers "
            "may be too many. Give the study more time before you compare them."
        )
    return [*findings, *of_overload, *_of_walking(line, result), *_of_shape(result)]


def _of_absence(result: StudyResult) -> list[str]:
    absences = [case.absence for case in result.cases]
    known = [case for case in result.cases if case.absence.HasField("lost_output")]
    costly = sum(case.absence.lost_output > 0 for case in known)
    moving = sum(not c.absence.lost_output and bool(c.solution.rebalancing.moves) for c in known)
    findings = [
        f"Of {counted(len(absences), 'absence')}, others cover {len(known) - costly - moving} with "
        f"no task moved and {moving} with moves; output is lost in {costly}."
    ]
    if unknown := len(absences) - len(known):
        findings.append(f"The time did not suffice for {unknown}. Give the study more.")
    gains = Counter[tuple[str, str]]()
    for each in (each for each in absences if each.trainee):
        gains[each.trainee, each.skill] += 1 + round(
            1e6 * (each.lost_output - each.lost_output_if_trained)
        )
    for trainee, skill in dict(gains.most_common(1)):
        findings.append(f'The training that mends most is that of "{trainee}" in "{skill}".')
    return findings


def _of_output(line: Line, result: StudyResult) -> list[str]:
    takt = f"the takt of {amount(ticks(line.cycle_time))} {line.time_unit}".rstrip()
    first, enough = result.cases[0], next((c for c in result.cases if c.meets_takt), None)
    if enough is None:
        return [f"No case meets {takt}."]
    if result.kind == StudyKind.STUDY_KIND_BUFFERS:
        return [f"Unpaced, and with {counted(int(enough.value), 'more place')}, it meets {takt}."]
    workers = enough.solution.workers
    return [
        f"The smallest crew found to meet {takt} has {counted(workers, 'worker')}"
        + f", where the mean times call for {first.solution.workers}" * (enough is not first)
        + "."
    ]


def _of_shape(result: StudyResult) -> list[str]:
    solved = [c.solution for c in result.cases if c.HasField("u_shaped") and c.solution.workers]
    if len(solved) < 2:
        return []
    straight, bent = solved
    saved = straight.workers - bent.workers
    least, most = max(0, straight.lower_bound - bent.workers), straight.workers - bent.lower_bound
    proof = "" if least == most else f" (proven: from {least} to {most})"
    return [f"A U saves {counted(saved, 'worker') if saved else 'no worker'}{proof}."]


def _of_overload(result: StudyResult) -> list[str]:
    cases = [case for case in result.cases if case.HasField("helpers")]
    if not cases:
        return []
    findings = []
    if result.kind == StudyKind.STUDY_KIND_EXTRA_WORKERS:
        best = min(cases, key=lambda case: case.solution.workers + case.helpers)
        workers, extra = best.solution.workers, best.solution.extra_workers
        findings += [
            f"Workers and helpers together are fewest with {counted(extra, 'extra worker')}: "
            f"{workers + best.helpers:.2f}.",
            f"Bounds and proofs are of the {counted(workers - extra, 'worker')} "
            "to whom the extra ones are added.",
        ]
    findings.append("Helpers are the overload in workers' worth, as if none ever waited or walked.")
    if any(case.helpers for case in cases):
        findings.append("Each overload is the least that was found, and is not proven least.")
    return findings


def _of_walking(line: Line, result: StudyResult) -> list[str]:
    solved = {
        case.walking: case
        for case in result.cases
        if case.HasField("walking") and case.solution.workers
    }
    if False not in solved:
        return []
    words, ideal, findings = transition_words(line), solved[False].solution, []
    if True in solved:
        real = solved[True].solution
        extra = real.workers - ideal.workers
        least, most = real.lower_bound - ideal.workers, real.workers - ideal.lower_bound
        change = f"{counted(abs(extra), 'worker')} {'more' if extra > 0 else 'fewer'}"
        proof = "" if least == most else f" (proven: from {least:+} to {most:+})"
        findings.append(
            f"With {words}, the line takes {change if extra else 'no more workers'}{proof}."
        )
    cost, unit = solved[False].walking_cost, f" {line.time_unit}".rstrip()
    mean, longest, cycle = (
        amount(ticks(time)) + unit
        for time in (float(f"{cost.mean_overrun:.3g}"), cost.longest_overrun, line.cycle_time)
    )
    late = f"{cost.overrunning_workers} of {counted(ideal.workers, 'worker')} would overrun"
    if cost.overrunning_workers:
        late += f" the cycle of {cycle}, by {mean} on average and by up to {longest}"
    return [*findings, f"In the balance that ignores {words}, {late}."]
