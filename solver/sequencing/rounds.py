"""Anneals one sequence on several threads: each round cuts it anew, and deals the stretches out."""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise
from random import Random

from taktline.heuristics.annealing.cooling import Cooling
from taktline.heuristics.sequencing.annealing import Annealed, SequenceAnnealing, anneal_stretches
from taktline.heuristics.sequencing.stretches import lanes_of
from taktline.model.budget import Budget
from taktline.model.problem.lists import Ints
from taktline.model.sequences.problem import SequenceProblem
from taktline.solver.sequencing import tuning


class SequenceRounds:
    """The state of one annealing. Without workers in the problem, it is for the spacing alone."""

    def __init__(self, problem: SequenceProblem, start: Ints, threads: int, random: Random) -> None:
        self.sequence = start.copy()
        self.fewest_faults = start.copy()
        """The latest round's stretches, each as it was when its faults were fewest."""
        self.lanes = lanes_of(problem.overruns)
        self._problem = problem
        self._gap = int(problem.spacing.out_of.max(initial=1)) - 1
        shortest = max(tuning.SHORTEST_STRETCH, 2 * self._gap)
        self._threads = max(1, min(threads, len(start) // (2 * shortest)))
        self._random = random

    def cool(
        self, cooling: Cooling, budget: Budget, faults_to_save: Callable[[], int] = lambda: 0
    ) -> Iterator[None]:
        """Yields after each round. It cools faster if the budget would end first."""
        temperature, remaining = cooling.hot, cooling.work
        left = budget.work_left(self._threads)
        longest_round = min(remaining, left) / tuning.FEWEST_ROUNDS
        with ThreadPoolExecutor(self._threads, "taktline") as pool:
            while remaining > 0 and left > 0 and not budget.stopped():
                work = min(remaining, left, longest_round)
                hands = self._deal()
                own = min(work / len(hands), tuning.ROUND_WORK)
                seeds = [self._random.getrandbits(32) for _ in hands]
                turns = [
                    SequenceAnnealing(temperature, own, faults_to_save(), seed) for seed in seeds
                ]
                work = sum(map(self._paste, list(pool.map(self._anneal, hands, turns))))
                budget.spend(work)
                used = 1 - budget.work_left(self._threads) / left
                share = min(1.0, max(work / remaining, used))
                temperature *= (cooling.cold / temperature) ** share
                remaining -= work
                yield
                left = budget.work_left(self._threads)

    def _deal(self) -> list[list[range]]:
        """Deals two stretches to each thread. Those of a long sequence are only a part of it."""
        cars, random, threads = len(self.sequence), self._random, self._threads
        self.fewest_faults[:] = self.sequence
        longest = max(tuning.LONGEST_STRETCH, 4 * self._gap)
        if threads == 1 and cars <= 2 * longest:
            return [[range(cars)]]
        count = max(2 * threads, -(-cars // longest))
        shift = random.random()
        cuts = [
            0,
            *(int((number + shift) * cars / count) for number in range(count)),
            cars + self._gap,
        ]
        stretches = [range(begin, end - self._gap) for begin, end in pairwise(cuts)]
        # The two ends of the sequence are as long as one of the other stretches.
        units = [[stretches[0], stretches[-1]], *([each] for each in stretches[1:-1])]
        chosen = iter(random.sample(units, 2 * threads))
        return [[each for each in (*next(chosen), *next(chosen)) if each] for _ in range(threads)]

    def _anneal(self, stretches: list[range], turn: SequenceAnnealing) -> Annealed:
        return anneal_stretches(self._problem, self.lanes, self.sequence, stretches, turn)

    def _paste(self, annealed: Annealed) -> float:
        self.sequence[annealed.positions] = annealed.kinds
        self.fewest_faults[annealed.positions] = annealed.best_kinds
        return annealed.work
