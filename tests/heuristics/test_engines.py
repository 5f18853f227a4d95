"""Each heuristic by itself: it calls a plan valid exactly when the checker does."""

from functools import partial
from random import Random

import numba
import numpy as np
import pytest
from enumeration import fewest_workers
from floor_lines import floor_line
from project import LINES
from random_lines import compiled, random_line, simple_line
from single_steps import check, compile_line
from small_lines import small_line, task

from taktline import read_line
from taktline.heuristics.annealing.cooling import Cooling
from taktline.heuristics.annealing.workers import anneal
from taktline.heuristics.construction.first_plan import first_plan
from taktline.heuristics.construction.greedy import construct_at_random
from taktline.heuristics.construction.joining import join
from taktline.heuristics.construction.sampling import construct_by_sampling
from taktline.heuristics.construction.tuning import HORIZON, MOST_FORCED_BLOCKS
from taktline.heuristics.genetic.breeding import breed
from taktline.heuristics.genetic.crossover import one_point_crossover, splice
from taktline.heuristics.genetic.partition import partition_crossover
from taktline.heuristics.genetic.population import Population
from taktline.heuristics.genetic.tuning import POPULATION_SIZE
from taktline.heuristics.kernels import decorators as kernel
from taktline.heuristics.state.arranging import arrange
from taktline.heuristics.state.layout import new_layout
from taktline.heuristics.state.scales import scales_for
from taktline.heuristics.state.scored import Scored
from taktline.model.budget import Budget
from taktline.model.problem import Plan
from taktline.v1.solution_pb2 import Solution


class Bench:
    def __init__(self, line):
        self.line = line
        self.problem, self.names = compile_line(line)
        self.scales = scales_for(self.problem)
        self.random = Random(0)

    def layout(self):
        return new_layout(self.problem, self.scales, self.random.getrandbits(32))

    def judged(self, scored):
        result = check(self.line, Solution(balance=self.names.balance(scored.plan)))
        assert result.valid == (not scored.score().broken), self.line.name
        assert result.workers == scored.score().workers
        return scored

    def scored(self, plan):
        return self.judged(arrange(self.layout(), plan))

    def constructed(self):
        return self.scored(construct_at_random(self.problem, self.scales, self.random, Budget()))

    def annealed(self, scored, work, **options):
        cooling = Cooling(0.05, 0.001, work)
        return self.judged(anneal(self.layout(), scored.plan, cooling, Budget(), **options))


@pytest.fixture(scope="module")
def benches():
    small = [line for line, _, _ in compiled(map(random_line, range(200)))]
    large = [read_line(LINES / name) for name in ("bands/band-a2.json", "plants/plant-100.json.xz")]
    return [Bench(line) for line in small + large]


@pytest.mark.parametrize("cross", [None, splice])
def test_annealing_never_makes_a_plan_worse(benches, cross):
    for bench in benches:
        built = bench.constructed()
        assert (
            bench.annealed(built, 1e-3, cross=cross and partial(cross, bench.problem)).score()
            <= built.score()
        )


def test_annealing_nearly_always_reaches_the_optimum_of_a_tiny_line(benches):
    hits = [
        bench.annealed(bench.constructed(), 2e-3).score()[:2] == (0, fewest)
        for bench in benches[:-2]
        if (fewest := fewest_workers(bench.line))
    ]
    assert sum(hits) > 0.95 * len(hits)


def test_children_keep_the_rules_and_a_splice_is_no_worse_than_its_parents(benches):
    for bench in benches:
        mother, father = bench.constructed(), bench.constructed()
        assert bench.judged(splice(bench.problem, mother, father)).score() <= min(
            mother.score(), father.score()
        )
        cut = bench.random.randint(1, bench.problem.stations)
        child = one_point_crossover(
            bench.problem, bench.scales, mother.plan, father.plan, cut, Budget()
        )
        kept = mother.plan.station < cut
        assert (bench.scored(child).plan.station[kept] == mother.plan.station[kept]).all()


def test_a_splice_takes_the_better_half_of_each_parent():
    tasks = {name: task(5, eligible_stations=[at]) for name, at in zip("abcd", "XXYY", strict=True)}
    bench = Bench(small_line(tasks, stations=[{"id": "X"}, {"id": "Y"}], max_workers_per_station=2))
    station, zeros = bench.problem.first, np.zeros(4, np.int64)
    odd = np.arange(4) % 2
    mother, father = (
        bench.scored(Plan.simple(station, odd * (station == k), zeros)) for k in (0, 1)
    )
    assert [
        each.score().workers for each in (mother, father, splice(bench.problem, mother, father))
    ] == [3, 3, 2]


def test_a_join_keeps_the_rules_and_is_no_more_broken_than_its_plans(benches):
    for bench in benches:
        plans = [bench.constructed() for _ in range(3)]
        assert bench.scored(join(plans)).score().broken <= min(p.score().broken for p in plans)


def test_a_join_changes_over_where_one_plan_is_ahead_of_the_other():
    """The two never have the same blocks before a station, so a splice cannot repair them."""
    stations = [{"id": name} for name in "VWXYZ"]
    tasks = {name: task(4) for name in "abcdefg"}
    bench = Bench(small_line(tasks, cycle_time=10, stations=stations, max_workers_per_station=1))
    early, late = (
        bench.scored(Plan.simple(np.array(at), np.zeros(7, np.int64), np.arange(7)))
        for at in ([0, 0, 1, 1, 3, 3, 3], [1, 1, 1, 2, 2, 3, 4])
    )
    assert splice(bench.problem, early, late).score().broken
    joined = bench.scored(join([late, early]))
    assert not joined.score().broken
    assert joined.plan.station.tolist() == [0, 0, 1, 1, 2, 3, 4]


def test_a_population_breeds_past_its_first_generation(benches):
    for bench in benches[:-1:8]:
        population, bred = Population(bench.problem.has_alike_stations), []
        for _ in range(3 * POPULATION_SIZE):
            parents = population.parents(bench.random)
            child = breed(bench.problem, bench.scales, parents, 0, bench.random, Budget())
            population.add(bench.judged(child))
            bred.append(child.score())
        assert population.best().score() == min(bred)


def scored_as(stations, workers):
    plan = Plan.simple(np.array(stations), *np.zeros((2, len(stations)), np.int64))
    return Scored(plan, np.array([[0.0, workers, 0.0]]))


def test_a_population_keeps_a_poor_plan_that_differs_before_a_better_one_that_hardly_does():
    population = Population(has_alike_stations=False)
    for rank in range(POPULATION_SIZE):
        population.add(scored_as([int(block // 2 == rank) for block in range(40)], 10 + rank))
    population.add(stranger := scored_as([2] * 40, 99))
    random = Random(0)
    drawn = {each.score().workers for _ in range(300) for each in population.parents(random)}
    assert {10, stranger.score().workers} <= drawn


def test_partition_crossover_keeps_the_rules_and_often_beats_both_parents():
    wins = 0
    for seed in range(60):
        bench = Bench(simple_line(seed, most_tasks=60))
        mother, father = (bench.annealed(bench.constructed(), 1e-5, reorders=True) for _ in "12")
        child = bench.judged(partition_crossover(bench.problem, mother, father))
        assert child.score() == bench.scored(child.plan).score() <= mother.score()
        wins += child.score() < min(mother.score(), father.score())
    assert wins > 5


def test_partition_crossover_takes_no_part_whose_stations_would_wait_for_each_other():
    """The mother pairs a with d. The father's pair of b and c would have to go before and after."""
    bench = Bench(small_line({"a": 2, "b": task(3, "a"), "c": 4, "d": task(5, "c")}))
    a, b, c, d = np.argsort(bench.problem.duration).tolist()
    parents = []
    for order in ({c: 0, a: 1, d: 1, b: 2}, {a: 0, b: 1, c: 1, d: 2}):
        station = np.array([order[block] for block in range(4)])
        parents.append(bench.scored(Plan.simple(station, 0 * station, np.arange(4))))
    assert bench.judged(partition_crossover(bench.problem, *parents)).score().workers == 3


def test_sampled_construction_keeps_the_rules_with_a_guide_and_without(benches):
    for bench in benches[:-1] + floor_benches():
        plan = None
        for _ in range(2):
            plan = construct_by_sampling(
                bench.problem, bench.scales, plan, 2, bench.random, Budget()
            )
            bench.scored(plan)


def floor_benches():
    return [Bench(line) for line, _, _ in compiled(map(floor_line, range(120)))]


def test_construction_finds_a_large_crew_without_trying_every_smaller_one():
    line = small_line({f"T{k}": 5 for k in range(400)}, max_workers_per_station=200)
    budget = Budget()
    assert first_plan(compile_line(line)[0], budget).workers == 200
    assert budget.work < 1


def test_construction_sees_tasks_with_no_deadline_behind_a_horizon_of_urgent_ones():
    count = 2 * HORIZON
    tasks = {f"pinned{k}": task(1, eligible_stations=[str(k // 5)]) for k in range(count)}
    tasks |= {f"free{k}": 1 for k in range(count // 2)}
    line = small_line(tasks, stations=[{"id": str(k)} for k in range(count // 5)])
    assert not Bench(line).constructed().score().broken


def test_the_first_plan_spreads_an_excess_and_does_not_pile_it_up():
    tasks = {f"T{k}": 34 if k % 2 else 33 for k in range(150)}
    line = small_line(tasks, cycle_time=98, stations=[{"id": str(k)} for k in range(50)])
    plan = first_plan(compile_line(line)[0], Budget())
    assert np.bincount(plan.station).tolist() == [3] * 50


def test_a_station_with_too_many_due_blocks_is_stacked_up_and_called_broken():
    line = small_line(
        {f"T{k}": 6 for k in range(3 * MOST_FORCED_BLOCKS)}, stations=[{"id": "only"}]
    )
    bench = Bench(line)
    assert bench.annealed(bench.constructed(), 1e-3).broken_stations().tolist() == [0]


def test_kernels_do_not_count_references():
    """The option is private to numba. Without the counts, a kernel cannot allocate."""
    with pytest.raises(Exception, match="NRT"):
        kernel.expanded(lambda size: np.zeros(size))(3)


def test_the_cache_setting_of_the_program_around_us_is_left_alone():
    before = numba.config.CACHE_DIR
    kernel.entry(small_line)
    assert before == numba.config.CACHE_DIR
