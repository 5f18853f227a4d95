"""Seeded mixes of every rule and option, each held against enumeration.

The tests take a few hundred, and `make mixes` 20,000. It is a program too: see `--help`.
"""

import argparse
import multiprocessing
import os
import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from random import Random

from best_answer import Request
from enumeration import exact, has_floor_rules, has_later_rules, millionths
from floor_lines import add_floor_rules
from judgement import valid_workers
from later_rules import KINDS, add_later_rules
from order_books import Launches, add_order_book
from random_balances import random_balance
from random_lines import add_machines, add_station_limits, random_line, simple_line

from taktline import Balance, InputError, Line, Solution, SolveStatus, check
from taktline.model.changes import transfers
from taktline.solver.solve import solve_with

ENGINES = {"hybrid": 10, "heuristic": 4, "cp": 5, "ip": 1}
"""How often each is drawn. The integer program starts a process, which takes longest."""
HEURISTIC_WORK = 0.02
NO_SEARCH = 1e-9
"""A work limit that leaves the solver nothing but the balances that it was given."""
FLOOR_SHARE = 0.45
"""Of the requests, those with some of rules 12 to 15."""
ORDERS_SHARE = 0.2
"""Of the requests, those with an order book."""
LATER_SHARE = 0.4
"""The share of the requests that may have a U, machine times, people or a safety margin."""


def random_request(
    seed,
    engines=tuple(ENGINES),
    floor_share=FLOOR_SHARE,
    orders_share=ORDERS_SHARE,
    later_share=LATER_SHARE,
    kinds=KINDS,
):
    """A line, and the keywords to solve it with."""
    random, floor = Random(f"request {seed}"), Random(f"floor request {seed}")
    later = Random(f"later rules of request {seed}")
    has_later = later.random() < later_share
    line = _line(seed, random, later.choice([4, 4, 5]) if has_later else 5)
    if floor.random() < floor_share:
        add_floor_rules(line, floor)
    if (book := Random(f"book of request {seed}")).random() < orders_share:
        add_order_book(line, book, most_cars=5)
    if has_later:
        add_later_rules(line, later, kinds)
    engine = random.choices(engines, [ENGINES[each] for each in engines])[0]
    keywords = {"engine": engine, "seed": seed % 5, "threads": random.choice([1, 1, 1, 2])}
    keywords["work_limit"] = HEURISTIC_WORK if engine == "heuristic" else 10
    if random.random() < 0.1:
        keywords["work_limit"] = NO_SEARCH
    if random.random() < 0.7:
        keywords |= _rebalancing(line, random)
    if random.random() < 0.35:
        keywords["start"] = _some_balance(line, random)
    if random.random() < 0.2:
        keywords["workers"] = random.randint(1, 4)
    if "current" in keywords and line.people and later.random() < 0.5:
        later.choice(line.people).absent = True
    if random.random() < 0.6:
        aims = ["level", "strain", "stations"]
        aims += ["horizontal"] * any(task.model_durations for task in line.tasks)
        keywords["then"] = random.sample(aims, random.choice([0, 0, 1, 2]))
        if line.orders and book.random() < 0.6 and not line.u_shaped:
            keywords["then"].insert(book.randint(0, 2), "overload")
    may_help = set(keywords.get("then", ["level"])) - {"stations"}
    if may_help and "workers" not in keywords and book.random() < (0.3 if line.orders else 0.06):
        keywords["extra_workers"] = book.randint(1, 2)
    is_plain = not keywords.keys() & {"workers", "extra_workers", "start"}
    if "current" in keywords and is_plain and later.random() < later_share / 2:
        keywords["fewest_moves"] = True
    return line, keywords


def require_right_answer(line, keywords):
    """Solves the request, and asserts all that the answer and its updates claim or promise.

    Returns the solution, or None where the integer program refuses a rule of the line by name.
    """
    updates = []
    try:
        solution = solve_with(None, line, explains=False, on_incumbent=updates.append, **keywords)
    except InputError as error:
        if keywords["engine"] != "ip" or not any(name in str(error) for name in _floor_rules(line)):
            raise
        return None
    request = Request(line, keywords)
    cycle = request.shortest_cycle() if "workers" in keywords else request.rules.cycle
    best = cycle and request.at_cycle(cycle).best()
    for update in (*updates, solution):
        _require_true_claims(request, update, cycle, best)
    if "overload" in request.all_aims and solution.HasField("balance"):
        assert solution.sequence.proven or keywords["work_limit"] <= HEURISTIC_WORK
        assert solution.sequence.orders
    for name in ("start", "current"):
        if name in keywords:
            _require_no_worse(request, solution, keywords[name])
    if keywords["engine"] != "heuristic" and keywords["work_limit"] != NO_SEARCH:
        _require_the_best(request, solution, cycle, best)
    return solution


def _floor_rules(line):
    """By the names that an engine refuses them with."""
    fields = {
        "walks and setups": line.walks or line.setups,
        "copies": any(each.max_copies > 1 for each in (line, *line.stations)),
        "places": line.places,
        "simultaneous": line.rules.simultaneous,
        "people": line.people,
        "a safety margin": line.safety_deviations,
        "a U": line.u_shaped,
    }
    return [name for name, given in fields.items() if given]


def _require_true_claims(request, solution, cycle, best):
    crew = request.keywords.get("workers")
    if not solution.HasField("balance"):
        assert solution.status == SolveStatus.SOLVE_STATUS_UNKNOWN or not best
        assert crew or not best or solution.lower_bound <= best[0]
        assert not (crew and best) or _ticks(solution.cycle_time_bound) <= cycle
        return
    own = request.at_cycle(_ticks(solution.cycle_time))
    assert not check(own.line, solution).violations
    assert valid_workers(own.line, solution.balance) == solution.workers
    assert (totals := own.totals_of(solution.balance)), "it breaks a freeze or the cap"
    assert totals.workers == solution.workers
    assert totals.moves == len(solution.rebalancing.moves)
    assert totals.transfers == len(transfers(solution.rebalancing))
    assert totals.changes == len(solution.rebalancing.worker_changes)
    assert 0 <= solution.extra_workers <= request.keywords.get("extra_workers", 0)
    if solution.HasField("sequence"):
        Launches(own.line, solution.balance).require_true(solution.sequence)
    proven = solution.status == SolveStatus.SOLVE_STATUS_OPTIMAL
    if crew:
        assert solution.workers <= crew
        assert _ticks(solution.cycle_time_bound) <= cycle <= own.rules.cycle
        assert not proven or own.rules.cycle == cycle
        assert solution.lower_bound <= (best if own.rules.cycle == cycle else own.best())[0]
    else:
        assert own.rules.cycle == cycle
        assert solution.lower_bound <= best[0] <= _fewest(solution)
        assert not proven or solution.workers == best[0]


def _require_no_worse(request, solution, given):
    totals = check(request.line, Solution(balance=given)).valid and _completed(request, given)
    if not totals or totals.workers > request.keywords.get("workers", totals.workers):
        return
    assert solution.HasField("balance"), "a valid balance was given"
    if "fewest_moves" in request.keywords:
        assert len(solution.rebalancing.moves) * _has_fewest_moves(request) <= totals.moves
    elif "workers" not in request.keywords:
        moves = len(solution.rebalancing.moves) * _has_fewest_moves(request)
        assert (_fewest(solution), moves) <= totals[:2]
    elif has_floor_rules(request.line) or has_later_rules(request.line):
        # With ways back and copies, the last end does not tell the cycle that a balance needs.
        assert solution.cycle_time <= request.line.cycle_time
    elif all(each.HasField("end") for each in given.assignments):
        assert solution.cycle_time <= max(1e-6, *(each.end for each in given.assignments))


def _completed(request, given):
    scheduled = check(request.line, Solution(balance=given)).scheduled
    return request.totals_of(scheduled if scheduled.assignments else given)


def _require_the_best(request, solution, cycle, best):
    if not best:
        assert solution.status == SolveStatus.SOLVE_STATUS_INFEASIBLE
        return
    if "fewest_moves" in request.keywords:
        moves = len(solution.rebalancing.moves) * _has_fewest_moves(request)
        assert solution.HasField("balance")
        assert not moves or not request.at_cycle(cycle, max_moves=moves - 1, then=[]).best()
        return
    assert solution.status == SolveStatus.SOLVE_STATUS_OPTIMAL or solution.extra_workers
    own = request.at_cycle(cycle)
    assert _fewest(solution) == best[0]
    assert solution.lower_bound == best[0] or not solution.extra_workers
    if _has_fewest_moves(request) and not solution.extra_workers:
        assert own.rank(own.totals_of(solution.balance)) == best


def _fewest(solution):
    return solution.workers - solution.extra_workers


def _has_fewest_moves(request):
    """Overload may use the whole cap, and an extra worker needs tasks."""
    keywords = request.keywords
    spends_cap = "max_moves" in keywords and "overload" in request.all_aims
    return not (spends_cap or "extra_workers" in keywords)


def _ticks(time):
    return millionths(exact(time))


def _line(seed, random, most_tasks):
    if random.random() < 0.6:
        return random_line(seed, most_tasks)
    line = simple_line(seed, most_tasks)
    if random.random() < 0.3:
        line.max_workers_per_station = 2
    if random.random() < 0.4:
        for number in range(random.randint(2, 6)):
            line.stations.add(id=f"S{number}")
    if random.random() < 0.2:
        add_machines(line, random)
    if random.random() < 0.2:
        add_station_limits(line, random)
    return line


def _rebalancing(line, random):
    current = _some_balance(line, random)
    keywords = {"current": current}
    if random.random() < 0.4:
        keywords["max_moves"] = random.randint(0, 3)
    if random.random() < 0.45:
        tasks = [each.task for each in current.assignments]
        keywords["frozen_tasks"] = random.sample(
            tasks, min(len(tasks), random.choice([1, 1, 2, 3]))
        )
    if random.random() < 0.25:
        keywords["frozen_stations"] = [random.choice(_station_ids(line))]
    return keywords


def _station_ids(line):
    return [station.id for station in line.stations] or ["1", "2", "3", "4"]


def _some_balance(line, random):
    """A valid one, one that was valid for another cycle, or one with no regard for the rules."""
    balance = random.random() < 0.65 and _solved(line, random)
    balance = balance or _scattered(line, random)
    if random.random() < 0.15:
        del balance.assignments[random.randrange(len(balance.assignments))]
    for field in random.choice([(), (), ("start", "end"), ("start", "end", "worker")]):
        for each in balance.assignments:
            each.ClearField(field)
    return balance


def _solved(line, random):
    other = Line()
    other.CopyFrom(line)
    other.cycle_time *= random.choice([0.6, 0.8, 1, 1, 1.3])
    if has_floor_rules(line) and not has_later_rules(line):
        return random_balance(other, random)
    found = solve_with(None, other, explains=False, engine="cp", threads=1, work_limit=1, then=[])
    spread, reverse = random.choice([1, 1, 2]), random.random() < 0.3
    places = {each.id: each.max_workers for each in line.stations if each.HasField("max_workers")}
    for each in found.balance.assignments:
        if reverse and not line.places:
            room = places.get(each.station, line.max_workers_per_station or 1)
            each.worker = room + 1 - each.worker
        if not line.stations:
            each.station = str(spread * int(each.station))
    return found.balance if found.balance.assignments else None


def _scattered(line, random):
    stations, crew = _station_ids(line), len(line.places) or line.max_workers_per_station or 1
    return Balance(
        assignments=[
            {"task": task.id, "station": random.choice(stations), "worker": random.randint(1, crew)}
            for task in line.tasks
        ]
    )


def _outcome(seed, **shares):
    keywords = {"engine": "cp"}  # That solves the given balances.
    try:
        line, keywords = random_request(seed, **shares)
        solution = require_right_answer(line, keywords)
    except Exception as error:
        place = error.__traceback__
        while place.tb_next:
            place = place.tb_next
        where = f"{place.tb_frame.f_code.co_name}, line {place.tb_lineno}"
        print(f"seed {seed}, {keywords['engine']}: {error!r} in {where}", flush=True)
        return "wrong", keywords["engine"]
    return SolveStatus.Name(solution.status) if solution else "refused", keywords["engine"]


def main():
    parser = argparse.ArgumentParser(description="Holds random requests against enumeration.")
    parser.add_argument("count", type=int)
    parser.add_argument("first_seed", type=int, nargs="?", default=0)
    parser.add_argument("--engines", nargs="+", choices=ENGINES, default=list(ENGINES))
    parser.add_argument("--floor-share", type=float, default=FLOOR_SHARE, help="from 0 to 1")
    parser.add_argument("--orders-share", type=float, default=ORDERS_SHARE, help="from 0 to 1")
    parser.add_argument("--later-share", type=float, default=LATER_SHARE, help="from 0 to 1")
    parser.add_argument("--kinds", nargs="+", choices=KINDS, default=KINDS, help="of later rules")
    parser.add_argument("--processes", type=int, default=os.cpu_count(), help="default: the cores")
    given = parser.parse_args()
    seeds = range(given.first_seed, given.first_seed + given.count)
    outcome = partial(
        _outcome,
        engines=given.engines,
        floor_share=given.floor_share,
        orders_share=given.orders_share,
        later_share=given.later_share,
        kinds=given.kinds,
    )
    with ProcessPoolExecutor(given.processes, multiprocessing.get_context("spawn")) as pool:
        results = pool.map(outcome, seeds, chunksize=10)
        counts = Counter(name for result in results for name in result)
    wrong = counts.pop("wrong", 0)
    print(f"{wrong} wrong of {given.count}:", dict(sorted(counts.items())))
    return wrong > 0


if __name__ == "__main__":
    sys.exit(main())
