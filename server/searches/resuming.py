"""Makes the solutions of a resumed search read as if it had never been interrupted."""

from datetime import timedelta

from taktline.model.merging import merged, merged_sequences
from taktline.v1.solution_pb2 import Milestone, Solution


def continued(earlier: Solution | None, later: Solution, spent: float) -> Solution:
    """The better of two balances, with the better bounds and the progress of both searches.

    `later` comes from a search that began after `spent` seconds, with `earlier` in hand.
    """
    later = _delayed(later, timedelta(seconds=spent))
    solution = merged(earlier, later)
    if earlier and earlier.HasField("balance"):
        del solution.progress[:]
        solution.progress.extend(earlier.progress)
        for milestone in later.progress:
            _add_if_better(solution, milestone)
    return solution


def continued_sequence(earlier: Solution | None, later: Solution, spent: float) -> Solution:
    """The better of two sequences, where the later search began after `spent` seconds."""
    return merged_sequences(earlier, _delayed(later, timedelta(seconds=spent)))


def _delayed(solution: Solution, delay: timedelta) -> Solution:
    delayed = Solution()
    delayed.CopyFrom(solution)
    times = [delayed.elapsed, *(milestone.elapsed for milestone in delayed.progress)]
    if delayed.HasField("found_after"):
        times.append(delayed.found_after)
    for time in times:
        time.FromTimedelta(time.ToTimedelta() + delay)
    return delayed


def _add_if_better(solution: Solution, milestone: Milestone) -> None:
    """A resumed search first finds again much of what was known."""
    if not solution.progress:
        solution.progress.append(milestone)
        return
    last = solution.progress[-1]
    step = Milestone()
    step.CopyFrom(min(last, milestone, key=lambda each: (each.cycle_time, each.workers)))
    if last.cycle_time == milestone.cycle_time:
        step.lower_bound = max(last.lower_bound, milestone.lower_bound)
    if step != last:
        step.elapsed.CopyFrom(milestone.elapsed)
        solution.progress.append(step)
