"""What the rules that limit the tasks of one worker, or of one station, have in common."""

from collections.abc import Iterator

import numpy as np

from taktline.model.errors import InfeasibleError
from taktline.model.problem import Problem, group_sums, leaders
from taktline.model.problem.lists import Ints, Lists
from taktline.model.problem.names import Names
from taktline.model.wording import amount


def heaviest_group(groups: Lists, sizes: Ints) -> list[int]:
    """The blocks of the group whose sizes have the highest sum. A block in none is its own."""
    heaviest = group_sums(groups, sizes).argmax()
    return np.flatnonzero(leaders(groups, len(sizes)) == heaviest).tolist()


def refuse_too_much(
    problem: Problem,
    names: Names,
    sizes: Ints,
    capacity: int,
    measure: str,
    weights: list[int],
    limit: str,
) -> None:
    """Raises InfeasibleError if blocks that share a worker have sizes above the capacity.

    The message names the `measure`, sums the tasks' own `weights`, and ends with the `limit`.
    """
    blocks = heaviest_group(problem.same_worker, sizes)
    if sizes[blocks].sum() > capacity:
        total = sum(weights[task] for block in blocks for task in names.blocks.tasks[block])
        raise InfeasibleError(
            f"one worker must do {names.tasks(blocks)}, with a weighted {measure} of "
            f"{amount(total)}; {limit}",
            names.ids(blocks),
        )


def too_many_kinds(problem: Problem, kinds: Lists, most: int) -> Iterator[tuple[Ints, list[int]]]:
    """Blocks that share a worker and have more than so many `kinds`, with those kinds."""
    worker = leaders(problem.same_worker, problem.blocks)
    holders = worker[kinds.owners()]
    held = Lists.of_pairs(holders, kinds.items, problem.blocks)
    for leader in np.flatnonzero(held.sizes() > most):
        own = dict.fromkeys(kinds.items[holders == leader].tolist())
        yield np.flatnonzero(worker == leader), list(own)
