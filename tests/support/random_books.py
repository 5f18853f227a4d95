"""Seeded tiny books on random valid balances, each held against enumeration.

The tests take a few dozen, and `make mixes` 2,000. As a program it takes a count and a first seed.
"""

import sys
from collections import Counter
from random import Random

from floor_lines import floor_line
from order_books import Launches, add_order_book
from random_balances import random_balance
from random_lines import random_line, simple_line

from taktline import Balance, Solution, SolveStatus, check, sequence


def random_book(seed, most_cars=7):
    """A line with orders, and a balance of it. For the spacing alone, that is None."""
    random = Random(f"book {seed}")
    while True:
        line = random.choice([floor_line, random_line, simple_line])(random.getrandbits(32), 5)
        add_order_book(line, random, most_cars)
        if line.spacing and random.random() < 0.15:
            return line, None
        if balance := random_balance(line, random):
            return line, balance


def require_best_sequence(seed):
    """Asserts that the answer is the optimum and proven, and that no update claims too much."""
    line, balance = random_book(seed)
    launches, updates = Launches(line, balance or Balance()), []
    options = {"seed": seed, "threads": 1 + seed % 2, "on_incumbent": updates.append}
    solution = sequence(line, balance, **options)
    for each in (*updates, solution):
        launches.require_true(each.sequence)
    assert launches.costs(solution.sequence.orders[:]) == launches.best()
    assert solution.status == SolveStatus.SOLVE_STATUS_OPTIMAL
    assert solution.balance == (balance or Balance())
    assert not check(line, solution).violations
    if balance:
        listed = check(line, Solution(balance=balance)).sequence
        assert listed.overload == solution.sequence.listed_overload
    return launches.best() < launches.costs(launches.listed)


def main(count, first_seed=0):
    outcomes = Counter()
    for seed in range(first_seed, first_seed + count):
        try:
            outcomes["bettered" if require_best_sequence(seed) else "best as listed"] += 1
        except Exception as error:
            print(f"seed {seed}: {error!r}", flush=True)
            outcomes["wrong"] += 1
    wrong = outcomes.pop("wrong", 0)
    print(f"{wrong} wrong of {count} books:", dict(outcomes))
    return wrong > 0


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
