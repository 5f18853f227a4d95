"""What each workpiece needs, and how long that takes.

A draw depends only on the seed, the workpiece and the task. So nothing is stored for the workpieces
on the line, and two balances of a line meet the same ones.
"""

from math import log, sqrt

import numpy as np

from taktline.heuristics.kernels.decorators import inlined, kernel, overflowing
from taktline.heuristics.kernels.rng import Rng, uniform
from taktline.model.run_problem import NOT_NEEDED, RunProblem


@inlined
@overflowing
def _aim(rng: Rng, piece: int, row: int) -> None:
    """Sets the generator for one task of one workpiece. The stream's key is in `rng[1]`."""
    bits = rng[1] + np.uint64(piece + 2**40) * np.uint64(0x9E3779B97F4A7C15)
    bits += np.uint64(row + 1) * np.uint64(0xD1B54A32D192ED03)
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    rng[0] = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)


@inlined
def kind_of(problem: RunProblem, rng: Rng, piece: int) -> int:
    """The workpiece's kind of order, or else its model."""
    if len(problem.sequence):
        return int(problem.sequence[piece % len(problem.sequence)])
    model = 0
    if len(problem.demands) > 1:
        _aim(rng, piece, -1)
        drawn = uniform(rng)
        while problem.demands[model] < drawn:
            model += 1
    return model


@inlined
def time_of(problem: RunProblem, rng: Rng, piece: int, kind: int, at: int) -> float:
    """A step's time on the workpiece, or `NOT_NEEDED`."""
    step = problem.steps[at]
    entry = step.time + step.stride * problem.models[kind]
    mean, deviation = problem.times[entry, 0], problem.times[entry, 1]
    if mean < 0 or not problem.meets[step.condition, kind]:
        return NOT_NEEDED
    varies = mean > 0 and deviation > 0
    if varies or step.chance < 1:
        _aim(rng, piece, step.row)
    if step.chance < 1 and uniform(rng) >= step.chance:
        return NOT_NEEDED
    if not varies:
        return float(mean)
    shape = (mean / deviation) ** 2
    return float(mean / shape * _gamma(rng, shape))


@kernel
def _gamma(rng: Rng, shape: float) -> float:
    """A draw with a scale of 1, by the method of Marsaglia and Tsang."""
    factor = 1.0
    if shape < 1:
        factor, shape = uniform(rng) ** (1 / shape), shape + 1
    mode = shape - 1 / 3
    width = 1 / sqrt(9 * mode)
    while True:
        normal = _normal(rng)
        cube, square, drawn = (1 + width * normal) ** 3, normal * normal, uniform(rng)
        if cube > 0 and (
            drawn < 1 - 0.0331 * square * square
            or log(drawn) < square / 2 + mode * (1 - cube + log(cube))
        ):
            return factor * mode * cube


@inlined
def _normal(rng: Rng) -> float:
    """A ratio of two uniform numbers. Leva's two ellipses spare nearly all logarithms."""
    while True:
        below, above = uniform(rng), 1.7156 * (uniform(rng) - 0.5)
        x, y = below - 0.449871, abs(above) + 0.386595
        distance = x * x + y * (0.196 * y - 0.25472 * x)
        if distance < 0.27597 or (distance < 0.27846 and above**2 < -4 * log(below) * below**2):
            return above / below
