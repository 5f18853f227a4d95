"""What each workpiece needs, and how long that takes.

A draw depends only on the seed, the workpiece and the task. So nothing is stored for the workpieces
on the line, and two balances of a line meet the same ones.
"""

from math import exp, log, sqrt

import numpy as np

from taktline.heuristics.kernels.decorators import inlined, kernel, overflowing
from taktline.heuristics.kernels.rng import Rng, below, uniform
from taktline.model.run_problem import NOT_NEEDED, RunProblem

LAYERS, TAIL, AREA = 256, 3.6541528853610088, 0.00492867323399
"""The normal density is covered by so many layers of one area. The lowest has the tail too."""


def _layer_widths() -> np.ndarray:
    widths = [AREA / exp(-(TAIL**2) / 2), TAIL]
    while len(widths) < LAYERS:
        widths.append(sqrt(-2 * log(AREA / widths[-1] + exp(-(widths[-1] ** 2) / 2))))
    return np.array([*widths, 0])


_WIDTHS = _layer_widths()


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
    mean, shape = problem.times[entry, 0], problem.times[entry, 1]
    if mean < 0 or not problem.meets[step.condition, kind]:
        return NOT_NEEDED
    if shape or step.chance < 1:
        _aim(rng, piece, step.row)
    if step.chance < 1 and uniform(rng) >= step.chance:
        return NOT_NEEDED
    return float(mean / shape * _gamma(rng, shape) if shape else mean)


@inlined
def _gamma(rng: Rng, shape: float) -> float:
    """A draw with a scale of 1, by the method of Marsaglia and Tsang."""
    factor = 1.0
    if shape < 1:
        factor, shape = uniform(rng) ** (1 / shape), shape + 1
    mode = shape - 1 / 3
    width = 1 / sqrt(9 * mode)
    while True:
        normal = _normal(rng)
        step, drawn = width * normal, uniform(rng)
        cube = (1 + step) * (1 + step) * (1 + step)
        # The first test follows from the series of the second, and nearly always spares it.
        if abs(step) < 0.5 and drawn < 1 - normal * normal * step * step / 6:
            return factor * mode * cube
        if cube > 0 and log(drawn) < normal * normal / 2 + mode * (1 - cube + log(cube)):
            return factor * mode * cube


@inlined
def _normal(rng: Rng) -> float:
    """A draw by the ziggurat method: nearly every point of a layer lies under the density."""
    while True:
        bits = below(rng, 2**30)
        layer = bits % LAYERS
        point = (bits * 2.0**-29 - 1) * _WIDTHS[layer]
        if abs(point) < _WIDTHS[layer + 1]:
            return float(point)
        rare = _at_the_edge(rng, layer, point)
        if rare:
            return rare


@kernel
def _at_the_edge(rng: Rng, layer: int, point: float) -> float:
    """A draw from the tail, or else the point if it lies under the density, and 0 if not."""
    while not layer:
        beyond = -log(uniform(rng)) / TAIL
        if -2 * log(uniform(rng)) > beyond * beyond:
            return TAIL + beyond if point > 0 else -TAIL - beyond
    low, high = exp(-(_WIDTHS[layer] ** 2) / 2), exp(-(_WIDTHS[layer + 1] ** 2) / 2)
    return point if low + uniform(rng) * (high - low) < exp(-point * point / 2) else 0.0
