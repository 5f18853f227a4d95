"""A series as one SVG path, which weighs far less than a bar for each value."""

from itertools import groupby

from taktline.model.problem.lists import Ints

HEIGHT = 1000


def outline(values: Ints, top: int) -> str:
    """The path of bars of width 1 that rise from y = 0. The value `top` is drawn `HEIGHT` high."""
    heights = (-(-value * HEIGHT // max(1, top)) for value in values.tolist())
    steps = (f"V{height}h{len(list(same))}" for height, same in groupby(heights))
    return f"M0 0{''.join(steps)}V0z"
