"""Each cure that an explanation shows gives a balance when it is followed."""

import html
import re
from itertools import pairwise

import pytest
from small_lines import places, small_line, task, today

import taktline
from taktline import Rule, SolveStatus
from taktline.solver.explain import tuning

TWO_STATIONS = [{"id": "S1"}, {"id": "S2"}]
SHORT_SEARCH = {"engine": "heuristic", "threads": 1, "work_limit": 0.02}


@pytest.fixture(autouse=True)
def _unhurried(monkeypatch):
    """On a busy machine the explanation would settle for less."""
    for seconds in ("MOST_SECONDS", "NARROWING_SECONDS", "REMEDY_SECONDS"):
        monkeypatch.setattr(tuning, seconds, 200.0)


def solved(line, **options):
    return taktline.solve(line, threads=1, time_limit=200, then=(), **options)


def explanation(line, **options):
    solution = solved(line, **options)
    assert solution.status == SolveStatus.SOLVE_STATUS_INFEASIBLE
    return solution.explanation


@pytest.mark.parametrize(
    ("flags", "long", "cures"),
    [
        ("--cycle-time 30", ["44 c", "42 a"], ["--cycle-time 44", "--max-copies 2"]),
        ("--cycle-time 50 --stations 2", [], ["--cycle-time 67", "--stations 4"]),
    ],
)
def test_the_summary_and_the_report_show_only_cures_that_work(run, tmp_path, flags, long, cures):
    (tmp_path / "tasks.csv").write_text("Task,Time,Predecessors\na,42,\nb,25,a\nc,44,b\nd,20,c\n")
    solve = f"solve tasks.csv --threads 1 {flags}"
    summary = run(f"{solve} --report why.html").stdout
    main = (tmp_path / "why.html").read_text("utf-8").partition("<main")[2].partition("</main")[0]
    page = " ".join(html.unescape(re.sub("<[^>]*>", " ", main)).split())
    for text in (summary, page):
        shown = [f"--cycle-time {n}" for n in re.findall(r"A cycle of (\d+) would do", text)]
        shown += [f"--stations {n}" for n in re.findall(r"would do: (\d+) stations", text)]
        assert shown + re.findall(r"--max-copies \d+", text) == cures
        assert not re.search(r"add places|\b0 places", text)
    assert ("Tasks that are too long" in page) == bool(long)
    assert " ".join(long) in page
    for cure in cures:
        assert run(f"{solve} {cure}").exit_code == 0


THREE = small_line({"a": 6, "b": 6, "c": 3}, stations=TWO_STATIONS)
"""Today "a" and "b" share a worker, who has no time for both."""
TODAY = today(a=("S1", 1), b=("S1", 1), c=("S2", 1))


@pytest.mark.parametrize(
    ("limits", "cure", "eased"),
    [
        (
            {"frozen_tasks": ["a", "b", "c"]},
            'let go of the frozen task "([ab])"',
            lambda name: {"frozen_tasks": list({"a", "b", "c"} - {name})},
        ),
        (
            {"frozen_stations": ["S2"]},
            'let go of the frozen station "(S2)"',
            lambda _: {},
        ),
        ({"max_moves": 0}, "raise the cap on moves to (1)", lambda cap: {"max_moves": int(cap)}),
        (
            {"frozen_tasks": ["c"], "frozen_stations": ["S1"], "max_moves": 0},
            'let go of the frozen station "S1", and raise the cap on moves to (1)',
            lambda cap: {"frozen_tasks": ["c"], "max_moves": int(cap)},
        ),
    ],
)
def test_a_rebalancing_names_the_frozen_parts_to_let_go_and_the_cap(limits, cure, eased):
    told = explanation(THREE, current=TODAY, **limits)
    named = re.search(rf"To get a balance, {cure}$", told)
    assert named, told
    assert solved(THREE, current=TODAY, **eased(named[1])).workers == 2


def test_a_frozen_task_whose_station_is_closed_is_named():
    line = small_line({"a": 6, "b": 3}, stations=[{"id": "S1", "max_workers": 0}, {"id": "S2"}])
    told = explanation(line, current=today(a="S1", b="S2"), frozen_tasks=["a", "b"])
    assert told.endswith('To get a balance, let go of the frozen task "a"')


def test_a_freeze_is_not_blamed_for_a_conflict_of_the_line():
    line = small_line(dict.fromkeys("abc", 1), different_stations=["abc"], stations=TWO_STATIONS)
    solution = solved(line, current=TODAY, frozen_tasks=["a", "b"])
    assert [each.rule for each in solution.conflict.rules] == [Rule.RULE_DIFFERENT_STATIONS]
    assert "let go" not in solution.explanation


def test_too_small_a_crew_is_told_how_many_would_do():
    line = small_line(dict.fromkeys("abc", 1), different_workers=["abc"])
    assert explanation(line, workers=1).endswith("To get a balance, raise the workers to 3")


RACKS = dict.fromkeys("abc", task(1, uses={"rack": 1.5}))


@pytest.mark.parametrize(
    ("own", "where"), [({}, ""), ({"rack": 1.5}, ", at every station that has less")]
)
def test_only_a_higher_limit_cures_a_lack_of_racks(own, where):
    """Two of the three tasks must share a station, and use 3 racks there."""
    stations = [{"id": "S1", "limits": own}, {"id": "S2"}]
    line = small_line(RACKS, stations=stations, station_limits={"rack": 2.5})
    solution = solved(line)
    [rule] = solution.conflict.rules
    assert (rule.rule, rule.limited) == (Rule.RULE_STATION_LIMITS, "rack")
    assert solution.explanation.endswith(
        '"a", "b" and "c" use 1.5 + 1.5 + 1.5 = 4.5; the line has 2 stations. '
        f'A limit of 3 for "rack" would do{where}'
    )
    assert not solution.conflict.HasField("capacity")
    line.station_limits["rack"] = 3
    assert solved(line).workers == 2


def test_more_stations_are_not_promised_on_a_line_without_its_own_limits():
    """With two places at S1, its racks hold both; no other station has a rack."""
    tasks = dict.fromkeys("ab", task(6, uses={"rack": 1}))
    line = small_line(tasks, stations=[{"id": "S1", "limits": {"rack": 2}}])
    assert explanation(line).endswith('2 places would do: 2 at station "S1"')


def test_a_near_miss_over_a_station_limit_asks_for_a_higher_one(run, tmp_path):
    line = small_line(RACKS, station_limits={"rack": 2.5}, stations=TWO_STATIONS)
    line.max_workers_per_station = 2
    at_one = today(a=("S1", 1), b=("S1", 1), c=("S2", 1))
    solution = taktline.solve(line, current=at_one, max_moves=0, **SHORT_SEARCH)
    assert dict(solution.near_miss.stations[0].excess_uses) == {"rack": 0.5}
    assert solution.explanation.endswith(
        "If you can, raise the cap on moves. "
        'Otherwise try the engine "hybrid", more time, or a higher limit of "rack"'
    )
    taktline.write_line(line, tmp_path / "line.json")
    taktline.write_solution(taktline.Solution(balance=at_one), tmp_path / "today.json")
    flags = "--from today.json --max-moves 0 --engine heuristic --threads 1 --work-limit 0.02"
    assert 'Station "S1" is over by 0.5 in "rack":' in run(f"solve line.json {flags}").stdout
    checked = run("check line.json today.json").stdout
    assert 'station limits: the tasks of station "S1" use 3 of "rack", above the limit' in checked


def crowded_today(**fields):
    """48 tasks of 3, four to a station: each of 12 workers is over by 2, and 16 are needed."""
    names = [f"t{number}" for number in range(48)]
    current = today(**{name: (1 + at // 4, 1) for at, name in enumerate(names)})
    return small_line(dict.fromkeys(names, 3), **fields), current


def test_the_near_miss_under_a_cap_is_no_worse_than_today():
    """The new stations lack the tool, so all that moves can do is to pile the excess up."""
    stations = [{"id": str(number), "tools": ["lift"] * (number < 13)} for number in range(1, 17)]
    line, current = crowded_today(stations=stations)
    for each in line.tasks[:36]:
        each.tools.append("lift")
    solution = taktline.solve(line, current=current, max_moves=8, **SHORT_SEARCH)
    assert max(each.excess_time for each in solution.near_miss.stations) == 2
    assert solution.near_miss.workers >= 12
    assert "raise the cap on moves" in solution.explanation


def test_a_balance_above_the_cap_gives_the_cap_that_would_do():
    """Each of the 12 workers must give up a task."""
    line, current = crowded_today()
    told = taktline.solve(line, current=current, max_moves=11, **SHORT_SEARCH).explanation
    assert told.endswith("To get a balance, raise the cap on moves to 12"), told
    assert taktline.solve(line, current=current, max_moves=12, **SHORT_SEARCH).workers == 16


def test_a_line_that_lacks_several_stations_is_said_to_be_short():
    line = small_line(dict.fromkeys("abcd", 1), different_stations=["abcd"], stations=TWO_STATIONS)
    assert explanation(line).endswith("need different stations; the line has 2 stations")


def test_a_cap_below_the_moves_that_precedence_forces_is_refuted_without_a_search():
    """In one chain, a station holds three tasks, so all but the first 6 must move."""
    line, current = crowded_today()
    for before, after in pairwise(line.tasks):
        after.predecessors.append(before.id)
    solution = solved(line, current=current, max_moves=6, engine="heuristic")
    assert solution.status == SolveStatus.SOLVE_STATUS_INFEASIBLE
    assert not solution.engine_counts
    assert solution.explanation.endswith("raise the cap on moves to 42")


def test_new_work_takes_a_free_place_before_it_overfills_a_manned_one():
    line = small_line({"a": 8, "new": task(8, zone="x")}, places=places("x", "x"))
    seen = []
    taktline.solve(line, current=today(a=(1, 1)), on_incumbent=seen.append, **SHORT_SEARCH)
    assert (seen[0].workers, len(seen[0].rebalancing.moves)) == (2, 0)
    assert seen[0].engine == taktline.Engine.ENGINE_UNSPECIFIED


def test_a_frozen_worker_whose_tasks_have_grown_is_found_without_a_search():
    """The line allows copies, so nothing but a look at that station shows it."""
    names = [f"t{number}" for number in range(50)]
    line = small_line(dict.fromkeys(names, 5) | {"t0": 6, "long": 15}, max_copies=2)
    line.max_workers_per_station = 2
    seats = {name: (1 + at // 2, 1) for at, name in enumerate(names)}
    solution = solved(line, current=today(**seats, long=(26, 1)), frozen_stations=["1", "2"])
    assert solution.explanation.endswith('To get a balance, let go of the frozen station "1"')
    assert not solution.engine_counts
