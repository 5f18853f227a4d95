"""Weights are worked out in doubles where that is safe, and must still be exact."""

from fractions import Fraction
from random import Random

from small_lines import small_line

from taktline.model.valid_line import ValidLine
from taktline.model.weights import TICKS


def exact(number):
    return Fraction(repr(number))


def awkward_numbers(random):
    """Many make a tie at half a millionth, and some are too large for a double to see one."""
    sizes = (10**2, 10**8, 10**14)
    return [random.randrange(random.choice(sizes)) / 10**6 for _ in range(2000)]


def test_proportions_round_half_to_even():
    random = Random(0)
    pairs = [(time, random.choice((0.5, 0.25, 0.1, 0.35))) for time in awkward_numbers(random)]
    tasks = {
        str(row): {"duration": time, "proportion": share} for row, (time, share) in enumerate(pairs)
    }
    expected = [round(exact(time) * exact(share) * TICKS) for time, share in pairs]
    assert ValidLine(small_line(tasks)).durations == expected


def test_means_over_models_round_half_to_even():
    random = Random(1)
    pairs = list(zip(awkward_numbers(random), awkward_numbers(random), strict=True))
    tasks = {str(row): {"model_durations": {"A": a, "B": b}} for row, (a, b) in enumerate(pairs)}
    line = small_line(tasks, models=[{"id": "A", "demand": 1}, {"id": "B", "demand": 5}])
    assert ValidLine(line).durations == [
        round((exact(a) + 5 * exact(b)) / 6 * TICKS) for a, b in pairs
    ]
