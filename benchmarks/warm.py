"""Imported by the process that every run is forked from, so that no run waits for start-up."""

from importlib import import_module
from pkgutil import walk_packages

import taktline.exact
import taktline.heuristics
import taktline.solver.solve
from taktline.solver.warm_up import warm_up

warm_up()
for package in (taktline.heuristics, taktline.exact):
    for module in walk_packages(package.__path__, f"{package.__name__}."):
        if "mip" not in module.name.split("."):
            import_module(module.name)
