"""The morning, the cover of absences, and rotations."""

from itertools import permutations, product
from random import Random

import pytest
from floor_lines import add_floor_rules
from judgement import valid_workers
from later_rules import add_people
from random_lines import random_line
from small_lines import small_line, task

import taktline
from taktline import Balance, InputError, SolveStatus, rotate, solve


def crew(*absent, **skills):
    return [
        {"id": name, "skills": dict.fromkeys(own, 1), "absent": name in absent}
        for name, own in skills.items()
    ]


def standing(**seats):
    """Each task has a station and a person, as in a="1X"."""
    rows = [
        {"task": t, "station": at[0], "worker": 1, "people": [at[1]]} for t, at in seats.items()
    ]
    return Balance(assignments=rows)


def changes(solution):
    return {each.person: each.to_station for each in solution.rebalancing.person_changes}


TASKS = {"a": task(4, skill="w"), "b": 4, "c": task(9, skill="s")}
TODAY = standing(a="1X", b="2Y", c="3Z")


def test_the_morning_changes_the_fewest_people_and_saves_no_worker():
    line = small_line(TASKS, people=crew("X", X="w", Y="w", Z="s", S=""))
    solution = solve(line, current=TODAY, fewest_moves=True)
    assert not solution.rebalancing.moves
    assert changes(solution) == {"X": "", "Y": "1", "S": "2"}
    assert solve(line, current=TODAY).workers == 2


def test_the_command_line_takes_an_absence_for_the_morning(run, tmp_path):
    line = small_line(TASKS, people=crew(X="w", Y="w", Z="s", S=""), time_unit="s")
    taktline.write_line(line, "line.xlsx")
    taktline.write_solution(taktline.Solution(balance=TODAY), "today.csv", line)
    words = "solve line.xlsx --from today.csv --absent X"
    assert "0 moves, 0 changes of worker, 1 person at another station" in run(words).stdout
    assert "2 workers, optimal" in run(f"{words} --fewest-workers").stdout
    assert "This crew makes 400.0 units an hour" in run(f"{words} --workers all").stdout
    assert (
        run("rotate line.xlsx today.csv --periods 2 --output r.xlsx --report r.html").exit_code == 0
    )
    assert "Period 2" in (tmp_path / "r.html").read_text()


def test_a_shortage_is_told_in_peoples_terms():
    line = small_line(
        {n: task(1, skill="w") for n in "abc"}, people=crew("Z", X="w", Y="w", Z="w", S="")
    )
    solution = solve(line, current=TODAY, max_moves=0)
    assert solution.status == SolveStatus.SOLVE_STATUS_INFEASIBLE
    assert 'need the skill "w"' in solution.explanation
    assert "3 stations" in solution.explanation


def test_the_study_of_absence_finds_the_training_that_mends_most():
    line = small_line(TASKS, people=crew(X="w", Y="w", Z="s", S=""))
    worst, *others = taktline.study(line, "absence", current=TODAY, time_limit=20).cases
    assert (worst.absence.person, worst.absence.lost_output) == ("Z", 1)
    assert (worst.absence.skill, worst.absence.lost_output_if_trained) == ("s", 0)
    assert [(c.absence.lost_output, len(c.solution.rebalancing.moves)) for c in others] == [
        (0, 0)
    ] * 2


@pytest.mark.parametrize("seed", range(12))
def test_a_rotation_is_the_best_of_all(seed):
    random = Random(seed)
    scores, skills = (
        [random.randint(0, 9) for _ in "abc"],
        [random.choice(["", "w"]) for _ in "abc"],
    )
    tasks = {
        n: task(8, ergonomic_score=s, skill=k)
        for n, s, k in zip("abc", scores, skills, strict=True)
    }
    people = dict(zip("XYZS", [*skills, random.choice(["", "w"])], strict=True))
    rotation = rotate(small_line(tasks, people=crew(**people)), TODAY, 3)
    teams = [
        t
        for t in permutations(people, 3)
        if all(k in people[p] for k, p in zip(skills, t, strict=True))
    ]

    def rank(roster):
        strains = [sum(scores[t.index(p)] for t in roster if p in t) for p in people]
        return max(strains), sum(
            roster[k][at] == roster[k + 1][at] for k in (0, 1) for at in range(3)
        )

    assert (rotation.highest_strain, rotation.repeats) == min(map(rank, product(teams, repeat=3)))
    assert rotation.highest_strain_bound == rotation.highest_strain
    assert rotation.highest_strain_standing_still == 3 * max(scores)


def test_every_period_of_a_rotation_is_valid_under_any_rules():
    rotated = 0
    for seed in range(30):
        add_floor_rules(line := random_line(seed, 6), random := Random(seed))
        add_people(line, random)
        if (found := solve(line, threads=1, work_limit=0.02, then=[])).workers:
            rotation = rotate(line, found, 2)
            assert rotation.highest_strain <= rotation.highest_strain_standing_still
            assert all(
                valid_workers(line, each.balance) == found.workers for each in rotation.periods
            )
            rotated += rotation.repeats < found.workers
    assert rotated > 2


def test_a_rotation_needs_people_and_periods():
    with pytest.raises(InputError, match="needs a line with people"):
        rotate(small_line(TASKS), TODAY, 2)
    with pytest.raises(InputError, match="periods: must be a whole number from 1 to 24"):
        rotate(small_line(TASKS, people=crew(X="w")), TODAY, 0)


@pytest.mark.parametrize("engine", ["cp", "heuristic"])
def test_a_slow_person_is_not_given_a_machine_that_would_then_be_late(engine):
    people = [{"id": "X", "pace": 0.5}, {"id": "Y", "excluded_tasks": ["b"]}]
    line = small_line({"a": task(3, machine_time=6), "b": 1}, people=people)
    assert solve(line, engine=engine, work_limit=0.1).workers == 2
