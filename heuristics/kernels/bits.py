"""Sets of blocks as the bits of signed words."""

from math import frexp

from taktline.heuristics.kernels.decorators import inlined, overflowing


@inlined
@overflowing
def lowest_bit(word: int) -> int:
    """The position of the lowest bit that is set."""
    return frexp(float(word & -word))[1] - 1


@inlined
@overflowing
def bit_count(word: int) -> int:
    """The number of bits that are set."""
    count = 0
    while word:
        word, count = word & word - 1, count + 1
    return count
