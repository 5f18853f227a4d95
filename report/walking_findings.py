"""The answer of a study of walking in words, for its page and for the command line."""

from taktline.model.weights import ticks
from taktline.model.wording import amount, counted, transition_words
from taktline.v1.line_pb2 import Line
from taktline.v1.study_pb2 import StudyResult


def walking_findings(line: Line, result: StudyResult) -> list[str]:
    """What a study of walking has found, in sentences. None for any other kind of study."""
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
