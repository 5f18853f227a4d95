"""How a worker's lateness and overload pass from one workpiece to the next.

Every search uses this recurrence. `model/sequences/costs.py` checks them independently.
"""

from typing import Any

import numpy as np

from taktline.heuristics.kernels.decorators import expanded

_ZERO = np.int16(0)


def carry_over(overrun: Any, drift: Any) -> tuple[Any, Any]:
    """How late a worker starts the next workpiece, and the overload that a helper must finish.

    `overrun` is how long after the cycle they would end this one. Both may be numbers or arrays.
    """
    late = np.minimum(np.maximum(overrun, _ZERO), drift)
    return late, np.maximum(overrun, _ZERO) - late


carried_over = expanded(carry_over)
"""The recurrence for kernels. Pasted into them, it keeps the width of their numbers."""
