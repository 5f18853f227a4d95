"""The two proofs for lone people, held against enumeration and against each other."""

from random import Random

import pytest
from enumeration import fewest_workers
from random_lines import compiled
from single_steps import check, compile_line

from taktline import Line, Solution, SolveStatus, solve
from taktline.heuristics.beam import tuning
from taktline.heuristics.beam.crews import search_crews, suits_crews
from taktline.heuristics.beam.lone_line import BACK, FRONT, is_lone, lone_line
from taktline.heuristics.beam.lone_search import lone_search
from taktline.heuristics.beam.search import Beam
from taktline.model.budget import Budget


def line_of_people(seed, tasks, people, density=0.4, cycle=12):
    random = Random(seed)
    line = Line(name=str(seed), cycle_time=cycle)
    for k in range(tasks):
        before = [str(j) for j in range(max(0, k - 6), k) if random.random() < density]
        line.tasks.add(id=str(k), duration=5, predecessors=before)
    for number in range(people):
        person = line.people.add(id=f"P{number}")
        for task in line.tasks:
            if random.random() < 0.1:
                person.excluded_tasks.append(task.id)
            else:
                person.durations[task.id] = random.randint(0, 14)
    return line


def widest_beam(problem, line, backward, stations, budget):
    beam = Beam(0, 10**7, 0.0, 0.0, for_proof=True)
    return lone_search(problem, line, [BACK if backward else FRONT], stations, beam, budget)


def searched(line, stations, backward, search=search_crews):
    problem, names = compile_line(line)
    assert is_lone(problem)
    assert suits_crews(problem)
    found = search(problem, lone_line(problem, None), backward, stations, Budget())
    if not found.plan:
        return "proven" if found.exhaustive else None
    result = check(line, Solution(balance=names.balance(found.plan)))
    assert result.valid
    return result.workers


@pytest.mark.parametrize("backward", [False, True])
def test_both_find_the_fewest_workers_and_prove_them(backward):
    counts = set()
    for line, _, _ in compiled(line_of_people(seed, 6, 4) for seed in range(30)):
        counts.add(fewest := fewest_workers(line))
        for search in (search_crews, widest_beam):
            assert searched(line, (fewest or 5) - 1, backward, search) == "proven", line.name
            assert not fewest or searched(line, fewest, backward, search) == fewest, line.name
    assert counts >= {2, 3, 4, None}


@pytest.mark.parametrize("tasks", [64, 65, 128])
def test_both_ends_agree_across_the_words_of_a_front(tasks):
    line = line_of_people(tasks, tasks, 10, density=0.8, cycle=tasks * 3 // 2)
    forward, backward = ([searched(line, n, end) for n in range(1, 11)] for end in (False, True))
    assert forward.count("proven") == backward.count("proven") < 10
    assert None not in forward + backward


def test_both_agree_on_the_cycles_that_everyone_can_keep():
    verdicts = []
    for line, _, _ in compiled(line_of_people(n, 30, 7, cycle=14 + n % 6) for n in range(60)):
        verdicts.append(searched(line, 7, backward=False) == "proven")
        assert (searched(line, 7, False, widest_beam) == "proven") == verdicts[-1], line.name
    assert 10 < sum(verdicts) < len(verdicts) - 10


@pytest.mark.parametrize("limit", ["MOST_FRONTS", "MOST_LISTED_LOADS", "MOST_KEPT_FRONTS"])
def test_a_search_that_runs_out_of_room_proves_nothing(monkeypatch, limit):
    line = line_of_people(0, 30, 8, cycle=14)
    assert searched(line, 6, backward=False) == "proven"
    monkeypatch.setattr(tuning, limit, 16)
    assert searched(line, 6, backward=False) is None


def test_the_shortest_cycle_of_a_dozen_people_is_proven():
    solution = solve(line_of_people(1, 50, 12), workers="all", work_limit=5, threads=1, then=[])
    assert solution.status == SolveStatus.SOLVE_STATUS_OPTIMAL
