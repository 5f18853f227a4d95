"""Random draws with which the engines choose windows and parameters."""

from random import Random

import numpy as np

from taktline.model.problem.lists import Ints


def log_uniform(least: float, most: float, random: Random) -> float:
    """A number in the range, with each order of magnitude as likely as any other."""
    return float(least * (most / least) ** random.random())


def weighted_order(weights: np.ndarray, random: Random) -> Ints:
    """All positions in a random order, in which the heavy ones tend to come first."""
    noise = np.random.default_rng(random.getrandbits(32)).exponential(size=len(weights))
    return np.argsort(-weights / noise, kind="stable")
