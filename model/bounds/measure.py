"""A size for each block, such that no worker can take more than a known total."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from taktline.model.problem.lists import Ints


class Measure(NamedTuple):
    """A size for each block, such as its time, or that with the idle time it cannot avoid."""

    sizes: Ints
    capacity: int

    @property
    def shares(self) -> NDArray[np.float64]:
        """The sizes in workers."""
        return self.sizes / self.capacity

    @property
    def workers(self) -> int:
        """The fewest workers that can hold the sizes."""
        return -(-int(self.sizes.sum()) // self.capacity)
