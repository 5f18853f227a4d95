"""Imported by the process that every run is forked from, so that no run waits for start-up."""

import taktline.exact.cpsat.lns
import taktline.heuristics.genetic.population
import taktline.solver.solve  # noqa: F401
from taktline.solver.warm_up import warm_up

warm_up()
