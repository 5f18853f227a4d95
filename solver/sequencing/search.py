"""The steps of the search for a sequence: the spacing faults, the overload, and a proof."""

from concurrent.futures import ThreadPoolExecutor
from math import lgamma, log
from random import Random

import numpy as np

from taktline.heuristics.annealing.cooling import Cooling
from taktline.heuristics.sequencing.enumeration import enumerate_sequences
from taktline.heuristics.sequencing.exact_costs import costs_of
from taktline.heuristics.sequencing.partners import with_partners
from taktline.heuristics.sequencing.stretches import Lanes, Steps
from taktline.heuristics.state.overload import carry_over
from taktline.model.budget import Budget
from taktline.model.problem.lists import Ints
from taktline.solver.sequencing import tuning
from taktline.solver.sequencing.incumbent import BestSequence
from taktline.solver.sequencing.rounds import SequenceRounds


def search_sequence(best: BestSequence, threads: int, random: Random, budget: Budget) -> None:
    """Searches until a proof, the end of the budget, or until more work would not pay."""
    budget = budget.part(best.is_proven)
    prove_if_tiny(best)
    if budget.stopped():
        return
    may_prove = _has_at_most(best, tuning.MOST_SEQUENCES)
    annealing = budget.sparing(tuning.PROOF_SHARE * may_prove)
    has_workers = bool(best.problem.overruns.drifts.size)
    best.offer(_shuffled(best.found.kinds, random))
    reduce_faults(
        best, threads, random, annealing.sparing(has_workers * (1 - tuning.SPACING_SHARE))
    )
    reduce_overload(best, threads, random, annealing)
    if may_prove:
        _prove(best, budget.at_most(tuning.PROOF_WORK))


def prove_if_tiny(best: BestSequence) -> None:
    """Enumerates the sequences where that takes too little work to need a budget."""
    effort = 1 + best.problem.overruns.drifts.size + best.problem.spacing.out_of.size
    if not best.is_proven() and _has_at_most(
        best, tuning.AT_ONCE_EFFORT / effort / best.problem.cars
    ):
        _prove(best, Budget())


def reduce_faults(best: BestSequence, threads: int, random: Random, budget: Budget) -> None:
    """Each thread anneals a sequence of its own, unless there is enough of one for all."""
    cars = best.problem.cars
    budget = budget.at_most(max(tuning.SPACING_WORK * cars**2, tuning.LEAST_WORK))
    budget = budget.part(lambda: not best.spare_faults)
    rivals = threads if cars <= 2 * tuning.LONGEST_STRETCH else 1
    randoms = [Random(random.getrandbits(64)) for _ in range(rivals)]
    with ThreadPoolExecutor(rivals, "taktline") as pool:
        list(pool.map(lambda own: _space(best, threads // rivals, own, budget), randoms))


def reduce_overload(
    best: BestSequence, threads: int, random: Random, budget: Budget, heat: float = 1.0
) -> None:
    """One cooling, in which the faults never rise. `heat` scales its first temperature."""
    problem = best.problem
    if not problem.overruns.drifts.size or best.found.costs.overload <= best.found.bounds.overload:
        return
    rounds = SequenceRounds(problem, best.found.kinds, threads, random)
    scale, lateness = _sampled(rounds.lanes, _shuffled(best.found.kinds, random))
    hot, cold = (scale * factor for factor in tuning.OVERLOAD_TEMPERATURES)
    work = max(tuning.OVERLOAD_WORK * problem.cars**2, tuning.LEAST_WORK)
    if _partners_pay(rounds.lanes, min(work, budget.work_left(threads))):
        rounds.lanes = with_partners(rounds.lanes, problem.spacing, lateness)
    for _ in rounds.cool(Cooling(heat * hot, cold, work), budget):
        best.offer(rounds.sequence)


def _space(best: BestSequence, threads: int, random: Random, budget: Budget) -> None:
    """Cools again and again. Unequal weights take a hotter start, for the heavy rules to settle."""
    if budget.stopped():
        return
    problem = best.problem.for_spacing_alone()
    rounds, weights = (
        SequenceRounds(problem, best.found.kinds, threads, random),
        problem.spacing.weights,
    )
    hot, cold = tuning.SPACING_TEMPERATURES
    work, bound = tuning.FIRST_COOLING_WORK, best.found.bounds.faults
    while not budget.stopped():
        cooling = Cooling(hot * float(weights.max()), cold * float(weights.min()), work)
        for _ in rounds.cool(
            cooling, budget, lambda: costs_of(problem, rounds.sequence).faults - bound
        ):
            if costs_of(problem, rounds.fewest_faults).faults < best.found.costs.faults:
                best.offer(rounds.fewest_faults)
        work *= tuning.COOLING_GROWTH


def _prove(best: BestSequence, budget: Budget) -> None:
    kinds, is_proven = enumerate_sequences(best.problem, *best.found[:2], budget)
    best.offer(kinds)
    if is_proven:
        best.prove()


def _has_at_most(best: BestSequence, sequences: float) -> bool:
    counts = best.problem.counts.tolist()
    return lgamma(sum(counts) + 1) - sum(lgamma(count + 1) for count in counts) <= log(sequences)


def _shuffled(kinds: Ints, random: Random) -> Ints:
    return np.random.default_rng(random.getrandbits(64)).permutation(kinds)


def _partners_pay(lanes: Lanes, work: float) -> bool:
    """Whether there are kinds enough to choose among, and little work in comparing them all."""
    kinds, (fewest, most) = len(lanes.partners), tuning.PARTNERED_KINDS
    own_work = kinds**2 * (tuning.PAIR_WORK + tuning.PAIR_WORK_PER_LANE * len(lanes.drifts))
    is_quick = own_work <= min(tuning.PARTNERS_SHARE * work, tuning.MOST_PARTNERS_WORK)
    return fewest <= kinds <= most and is_quick and bool(lanes.groups[0, 2] == 1)


def _sampled(lanes: Lanes, sequence: Ints) -> tuple[float, Steps]:
    """The deviation of one workpiece's overload, and each lane's mean lateness.

    Both are in steps, and as if no station had copies.
    """
    late, overloads, total = np.zeros_like(lanes.drifts), [], np.zeros(len(lanes.drifts))
    for kind in np.resize(sequence, tuning.SAMPLED_CARS).tolist():
        late, overload = carry_over(late + lanes.times[kind], lanes.drifts)
        overloads.append(int(overload.sum()))
        total += late
    return max(1.0, float(np.std(overloads))), (total / len(overloads)).astype(np.int16)
