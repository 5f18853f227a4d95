"""Says what a balance really makes."""

import math
from collections.abc import Callable
from threading import Event

from taktline.model.budget import Budget
from taktline.model.errors import Fault, InputError
from taktline.model.options import Options
from taktline.model.run_options import run_options
from taktline.model.run_problem import times_vary
from taktline.model.valid_line import ValidLine
from taktline.solver.cores import thread_count, usable_cores
from taktline.solver.request.given_balance import valid_balance
from taktline.solver.request.sequence import launched_orders
from taktline.v1.line_pb2 import Line
from taktline.v1.run_pb2 import Run, RunOptions
from taktline.v1.solution_pb2 import Balance, Solution

NO_RUN_ON_A_U = "a run is not defined on a U-shaped line"
GLANCE_SHARE = 0.01
"""The share of a solve's time limit that a run of its balance may take."""
GLANCE_MARGIN, GLANCE_STEPS, LONGEST_GLANCE = 0.01, 5e4, 1.0


def simulate(
    line: Line,
    solution: Solution | Balance,
    *,
    workpieces: int | None = None,
    shift: float | None = None,
    seed: int = 0,
    on_progress: Callable[[Run], None] | None = None,
    cancel: Event | None = None,
) -> Run:
    """Runs workpieces down a balance, with the times that they really take.

    Args:
        line: A straight line. With a buffer it is unpaced.
        solution: A valid balance, which may leave out times. The workpieces follow its sequence,
            if it has one, and a cycle that it was solved for takes the place of the line's.
        workpieces: How many to count. Unless given, as many as bring the margin down to 0.2%.
        shift: A shift's working time in the line's unit. 8 hours unless given, if that is known.
        seed: The same seed gives the same run, on any number of cores.
        on_progress: Called on this thread with the outcome so far.
        cancel: Set it to stop the run and get that outcome, which may have no workpieces yet.

    Raises:
        InputError: The line or an option is malformed, or the balance is not valid.
    """
    options, budget = (
        run_options(workpieces, shift, seed),
        Budget(interrupted=(cancel or Event()).is_set),
    )
    return simulate_within(line, solution, options, budget, usable_cores(), on_progress)


def simulate_within(
    line: Line | ValidLine,
    solution: Solution | Balance,
    options: RunOptions,
    budget: Budget,
    threads: int,
    on_progress: Callable[[Run], None] | None = None,
) -> Run:
    """Runs a balance as `simulate` does, with sound options."""
    from taktline.solver.running.simulation import Effort, Simulation

    if (line if isinstance(line, Line) else line.message).u_shaped:
        raise InputError([Fault("u_shaped", f"{NO_RUN_ON_A_U}.")])
    valid, kept = valid_balance(line, solution)
    if isinstance(solution, Solution) and solution.sequence.orders:
        if not launched_orders(valid, solution):
            message = "its sequence does not launch the line's orders. `check` says how."
            raise InputError([Fault("solution", message)])
        kept.sequence.orders.extend(solution.sequence.orders)
    return Simulation(valid, kept, threads).run(options, Effort(), budget, None, on_progress)


def glance(line: ValidLine, solution: Solution, options: Options | None = None) -> Run | None:
    """A short run of a valid balance with all its times. None unless the line's times vary."""
    if line.message.u_shaped or not times_vary(line.message):
        return None
    from taktline.solver.running.simulation import Effort, Simulation

    if solution.cycle_time not in (0, line.message.cycle_time):
        line = line.with_cycle(solution.cycle_time)
    options = options or Options()
    work = min(GLANCE_SHARE * min(options.seconds, options.work_limit or math.inf), LONGEST_GLANCE)
    effort = Effort(GLANCE_MARGIN, work, GLANCE_STEPS, is_optional=True)
    run = Simulation(line, solution, thread_count(options)).run(RunOptions(), effort, Budget())
    return run if run.workpieces else None
