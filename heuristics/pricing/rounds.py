"""Whether some blocks have an order in which their walks and setups fit."""

from taktline.heuristics.kernels.decorators import kernel
from taktline.heuristics.pricing import tuning
from taktline.heuristics.state.layout import Records
from taktline.model.problem.lists import Ints
from taktline.model.problem.transition_times import FORWARD, RETURNING


@kernel
def may_have_round(ways: Ints, steps: Records, room: int) -> tuple[bool, int]:
    """Tries the orders of the steps' blocks depth first. Returns the verdict and the effort.

    Where that takes too long, it says yes.
    """
    depth, used, effort = 0, 0, 0
    steps[0].choice = -1
    while depth >= 0 and effort < tuning.EFFORT_PER_ROUND and len(steps) < 63:
        step, effort = steps[depth], effort + 1
        step.choice += 1
        if step.choice == len(steps):
            depth -= 1
            used ^= 1 << max(0, steps[depth].choice)
        elif not used >> step.choice & 1:
            block, before = steps[step.choice].block, steps[depth - 1]
            step.way = before.way + ways[FORWARD, steps[before.choice].block, block] if depth else 0
            if depth == len(steps) - 1:
                if step.way + ways[RETURNING, block, steps[steps[0].choice].block] <= room:
                    return True, effort
            elif step.way <= room:
                used, depth = used | 1 << step.choice, depth + 1
                steps[depth].choice = -1
    return depth >= 0, effort
