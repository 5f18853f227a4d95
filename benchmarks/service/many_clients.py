"""Many small solves from many clients at once."""

from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import taktline
from benchmarks.service.environment import TrialEnvironment
from benchmarks.service.lines import ten_tasks
from benchmarks.service.processes import HANG_SECONDS, Footprint
from benchmarks.service.result import TrialResult
from taktline import Client, ServerError

CLIENTS = 32
MOST_GROWTH = 1.1
"""The server may grow by this factor in the trial's second half. The first fills its caches."""


def many_solves(env: TrialEnvironment, result: TrialResult) -> None:
    """Checks that each solve is served or cleanly refused, and that the server does not grow."""
    server = env.server
    rounds, solves = (2, 8) if env.short else (4, 250)
    shares = [len(range(first, solves, CLIENTS)) for first in range(min(CLIENTS, solves))]
    outcomes, footprints = Counter[str](), [server.program.footprint()]
    for _ in range(rounds):
        with ThreadPoolExecutor(CLIENTS) as threads:
            for some in threads.map(partial(_visit, server.address), shares):
                outcomes.update(some)
        footprints.append(server.program.footprint())

    valid, refused = outcomes.pop("valid", 0), outcomes.pop("refused", 0)
    result.figures.append(f"{rounds * solves:,} solves: {valid:,} valid, {refused:,} refused")
    result.faults += [f"{number} times {outcome}" for outcome, number in outcomes.items()]
    result.require(valid, "no solve was served")
    for name, course in zip(Footprint._fields, zip(*footprints, strict=True), strict=True):
        result.figures.append(f"{name} {' → '.join(map(str, course))}")
        result.aim(course[-1] <= MOST_GROWTH * max(course[: rounds // 2 + 1]), f"{name} grow")


def _visit(address: str, solves: int) -> list[str]:
    """A new connection in each round shows what the server keeps of the old ones."""
    with Client(address, retry_for=0) as client:
        return [_outcome(client) for _ in range(solves)]


def _outcome(client: Client) -> str:
    line = ten_tasks()
    try:
        solution = client.solve(line, timeout=HANG_SECONDS)
    except ServerError as error:
        clean = error.code == "RESOURCE_EXHAUSTED" and error.retry_after is not None
        return "refused" if clean else str(error)
    return "valid" if taktline.check(line, solution).valid else "an invalid balance"
