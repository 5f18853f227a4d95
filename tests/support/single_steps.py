"""Steps of a solve, for tests that give them a `Line` as it is."""

from taktline.model import compile as compiling
from taktline.model.checker import Checker
from taktline.model.validation import validate


def compile_line(line):
    return compiling.compile_line(validate(line))


def check(line, solution):
    """The checker alone, which fills in nothing that a balance leaves out."""
    return Checker(validate(line)).check(solution)
