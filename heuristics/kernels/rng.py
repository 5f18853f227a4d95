"""Random numbers for kernels. Each search carries its own state, so that none disturbs another."""

import numpy as np
from numpy.typing import NDArray

from taktline.heuristics.kernels.decorators import inlined, overflowing

Rng = NDArray[np.uint64]


def new_rng(seed: int) -> Rng:
    """The state of a generator with this seed."""
    return np.random.SeedSequence(seed).generate_state(1, np.uint64).astype(np.uint64)


@inlined
@overflowing
def _next_bits(rng: Rng) -> int:
    """32 random bits: the top of a scrambled 64-bit congruential generator."""
    state = rng[0] = rng[0] * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    mixed = (state ^ (state >> np.uint64(29))) * np.uint64(0xBF58476D1CE4E5B9)
    return int(np.int64(mixed >> np.uint64(32)))


@inlined
def below(rng: Rng, count: int) -> int:
    """Draws a number from `range(count)`."""
    return (_next_bits(rng) * count) >> 32


@inlined
def uniform(rng: Rng) -> float:
    """A number above 0 and below 1."""
    return (_next_bits(rng) + 0.5) * 2.0**-32
