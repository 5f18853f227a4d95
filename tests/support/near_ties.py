"""Seeded lines on which a millionth decides whether some tasks fit a worker."""

from random import Random

from random_lines import random_line


def near_tie_line(seed):
    """A random line whose times and scores are all but exact fractions of their limits."""
    random, line = Random(seed), random_line(seed, most_tasks=8)
    line.cycle_time = random.choice([1, 10, 10, 60, 10_000])

    def part_of(whole):
        share = random.choice([1 / 3, 1 / 3, 1 / 3, 2 / 3, 1 / 2, 1 / 4, 1 / 6, 0])
        return round(max(whole * share + random.choice([-1, 0, 0, 1, 1]) / 1e6, 0), 6)

    for task in line.tasks:
        task.ClearField("proportion")
        task.ClearField("model_durations")
        task.duration = part_of(line.cycle_time)
        task.ergonomic_score = part_of(line.ergonomic_limit)
    return line
