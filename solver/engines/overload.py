"""Anneals a balance for less overload: the expected one, or that on a given sequence."""

from concurrent.futures import ThreadPoolExecutor
from functools import lru_cache
from random import Random

import numpy as np

from taktline.heuristics.annealing.aims import anneal_for_aims
from taktline.heuristics.annealing.cooling import Cooling
from taktline.heuristics.annealing.lenient import anneal_leniently
from taktline.heuristics.annealing.order_costs import OrderCosts, expected_overload
from taktline.heuristics.annealing.order_weights import new_order_costs
from taktline.heuristics.annealing.tuning import WAITING_TEMPERATURE
from taktline.heuristics.sequencing.exact_costs import overload_of
from taktline.heuristics.state.layout import Layout
from taktline.model.budget import Budget
from taktline.model.problem import Plan
from taktline.model.problem.lists import Ints
from taktline.model.problem.windows import Window, cut_window
from taktline.model.sequences.block_times import BlockTimes
from taktline.model.sequences.problem import overruns_of
from taktline.model.sequences.rounds import Round, round_times
from taktline.model.valid_line import ValidLine
from taktline.solver.engines import tuning
from taktline.solver.engines.aim_annealing import laid_out
from taktline.solver.search.crews import idle_share
from taktline.solver.search.ranked_plan import RankedPlan
from taktline.v1.solution_pb2 import ENGINE_LOCAL_SEARCH


class OverloadMeasure:
    """The overload of plans: on the sequence if there is one, and else the expected one."""

    def __init__(self, line: ValidLine, blocks: BlockTimes, sequence: Ints | None = None) -> None:
        self.blocks = blocks
        self.sequence = sequence
        self.counts = line.book.counts
        self._line = line
        self._of_round = lru_cache(tuning.KEPT_ROUNDS)(self._overload)

    def by_worker(self, plan: Plan) -> np.ndarray:
        """Each worker's overload, by station and number."""
        return np.array([self._of_round(each) for each in self.blocks.rounds(plan)])

    def __call__(self, plan: Plan) -> float:
        return float(self.by_worker(plan).sum())

    def order_costs(self, layout: Layout, window: Window, seed: int) -> OrderCosts:
        """The measure as annealing takes it. The expected overload is from a sample of orders."""
        if self.sequence is not None:
            return new_order_costs(layout, window, self.blocks, self.sequence, on_sequence=True)
        cars = np.repeat(np.arange(len(self.counts)), self.counts)
        sample = np.random.default_rng(seed).permutation(cars)[: tuning.MOST_CARS_IN_WINDOW]
        return new_order_costs(layout, window, self.blocks, sample, on_sequence=False)

    def _overload(self, own: Round) -> float:
        line = self._line
        if self.sequence is not None:
            return overload_of(overruns_of(line, [own]), self.sequence)
        times = round_times(line, own) / line.cycle
        mean = np.average(times, weights=self.counts)
        variance = np.average((times - mean) ** 2, weights=self.counts)
        variance += self.blocks.noise(own.tasks)
        return expected_overload(mean - own.copies, variance, own.drift / line.cycle)


def anneal_line(
    ranked: RankedPlan,
    measure: OverloadMeasure,
    cooling: Cooling,
    threads: int,
    random: Random,
    budget: Budget,
) -> None:
    """Cuts the line into windows, and anneals each once. The cooling's work is for them all."""
    windows = _windows(ranked, threads, random)
    blocks, spare_moves = ranked.problem.blocks, ranked.spare_moves
    all_blocks = sum(window.problem.blocks for window in windows)
    scales = ranked.scales._replace(base_violation=tuning.OVERLOAD_VIOLATION)
    seeds = [random.getrandbits(32) for _ in windows]

    def anneal(window: Window, seed: int) -> None:
        if budget.stopped():
            return
        random, size = Random(seed), window.problem.blocks
        own_moves = int(spare_moves * size / blocks + random.random())
        layout, weights = laid_out(ranked, window, random, own_moves, scales=scales)
        weights = weights._replace(orders=measure.order_costs(layout, window, seed))
        own_cooling = cooling._replace(work=size / all_blocks * cooling.work)
        method = anneal_leniently if _suits_leniency(window, own_cooling) else anneal_for_aims
        ranked.submit(window, method(layout, weights, own_cooling, budget), ENGINE_LOCAL_SEARCH)
        budget.spend(tuning.OVERLOAD_WORK_PER_BLOCK * blocks)

    with ThreadPoolExecutor(threads, "taktline") as pool:
        list(pool.map(anneal, windows, seeds))


def _windows(ranked: RankedPlan, threads: int, random: Random) -> list[Window]:
    """Cuts the line into as many like windows for each thread. Its two ends make one of them.

    Of a few such cuts, it takes the one that leaves its fullest window the most idle time. A short
    line is not cut: each thread has all of it, and the best result counts.
    """
    problem, plan = ranked.problem, ranked.current.plan
    shortest, longest = tuning.OVERLOAD_WINDOWS
    count = threads * -(-problem.blocks // (threads * longest))
    if problem.blocks < count * shortest:
        return [cut_window(problem, plan, range(problem.stations))] * threads
    blocks_before = np.cumsum(np.bincount(plan.station, minlength=problem.stations))
    idle = problem.cycle * ranked.current.stations[:, 1]
    idle -= np.bincount(plan.station, problem.duration, problem.stations)
    shifts = (random.random() for _ in range(tuning.OVERLOAD_CUTS))
    cuts = ((blocks_before * count / problem.blocks + each).astype(int) % count for each in shifts)
    number = max(cuts, key=lambda cut: np.bincount(cut, idle, count).min())
    parts = (np.flatnonzero(number == each) for each in range(count))
    return [cut_window(problem, plan, part) for part in parts if np.isin(plan.station, part).any()]


def _suits_leniency(window: Window, cooling: Cooling) -> bool:
    """Whether few moves fit, and there is enough work and heat to get rid of an excess again."""
    problem = window.problem
    is_full = idle_share(problem, window.plan.workers) < tuning.MOST_LENIENT_IDLE
    is_long = cooling.work >= tuning.LEAST_LENIENT_WORK_PER_BLOCK * problem.blocks
    return is_full and is_long and cooling.hot > WAITING_TEMPERATURE
