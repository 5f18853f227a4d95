"""Finds the lines of a suite or a folder, and what is known about each."""

import csv
import json
from collections.abc import Callable, Iterable, Iterator
from copy import copy
from dataclasses import dataclass
from functools import partial
from itertools import product
from pathlib import Path

from google.protobuf.json_format import ParseDict

import taktline
from benchmarks.relay_lines import KINDS, TIGHT, RelayKind, relay_line
from taktline.v1.line_pb2 import Line

OWN_LINES = Path(__file__).parent / "lines"
USUAL_TIME_LIMIT = 60.0
CYCLES = ("cycles", "alwabp")
"""The suites whose lines have a number of stations or of people, and whose figures are cycles."""
PUBLISHED_SUITES = {
    name: name for name in ("sbf1", "sbf2", "two-sided", "u-lines", "stochastic", *CYCLES)
}
PUBLISHED_SUITES["otto-1000"] = "otto-all"
"""By their names in `published.csv`. The `otto-1000` of `reference.csv` is one line a class."""
TIME_LIMITS = dict.fromkeys(("tiny", "scholl", *PUBLISHED_SUITES.values()), 10.0)
TIME_LIMITS |= {"tight": 20.0, "cells": 30.0, "plant-3000": 600.0}
PEOPLE_TARGETS = {"people-12": 28, "people-100": 199, "people-300": 579}
DISPUTED = {"alwabp/tonge-66.alwabp": "66"}
"""The published best of 65 has no balance that we know of. Borba and Ritt's own branch and bound
ends at 66. The 65 stays the target, but refutes no proof."""
RELAYS_OF_A_KIND = 3
TIGHT_RELAYS = 10
LINE_SUFFIXES = (".json", ".alb")


@dataclass(frozen=True)
class KnownResults:
    """What is known of a line's fewest workers or shortest cycle, and the target for it."""

    lower_bound: int | None = None
    best_known: int | None = None
    """The fewest workers of a balance that is known to exist."""
    target: int | None = None
    infeasible: bool = False

    @property
    def is_open(self) -> bool:
        """Whether the best result is not known to be optimal."""
        return not self.infeasible and (not self.best_known or self.best_known != self.lower_bound)


@dataclass(frozen=True)
class Case:
    """One line of a suite, which is read only when it is run."""

    suite: str
    name: str
    read: Callable[[], Line]
    reference: KnownResults

    @property
    def time_limit(self) -> float:
        """The seconds that its suite allows."""
        return TIME_LIMITS.get(self.suite, USUAL_TIME_LIMIT)

    @property
    def asks_for_cycle(self) -> bool:
        """Whether the question is the shortest cycle, with a worker at each station."""
        return self.suite in CYCLES


Suite = Callable[[], list[Case]]
"""Lists its cases when asked, since some have to be generated."""


def known_suites(more_lines: Path | None) -> dict[str, Suite]:
    """The suites of this repository, and those that the tables in `more_lines` add or replace."""
    suites: dict[str, Suite] = {
        "mixed": partial(folder_cases, OWN_LINES / "mixed"),
        "built": partial(folder_cases, OWN_LINES / "built"),
        "orders": partial(folder_cases, OWN_LINES / "orders"),
        "tiny": lambda: list(_tiny()),
        "relays": lambda: list(_relays("relays", KINDS, RELAYS_OF_A_KIND)),
        "tight": lambda: list(_relays("tight", [TIGHT], TIGHT_RELAYS)),
    }
    listed = _listed(OWN_LINES)
    if more_lines and (people := more_lines / "people").is_dir():
        files = (people.glob(f"{name}.json*") for name in PEOPLE_TARGETS)
        listed["people"] = [
            _case("people", next(found), KnownResults(target=target))
            for found, target in zip(files, PEOPLE_TARGETS.values(), strict=True)
        ]
    if more_lines:
        listed |= _published(more_lines) | _listed(more_lines)
    return suites | {name: cases.copy for name, cases in listed.items()}


def even_sample(cases: list[Case], size: int) -> list[Case]:
    """The middle case of each of so many equal stretches of the list."""
    size = min(size, len(cases))
    return [cases[(2 * stretch + 1) * len(cases) // (2 * size)] for stretch in range(size)]


def folder_cases(path: Path) -> list[Case]:
    """The line files in a folder, or the one file that is named."""
    files = [path] if path.is_file() else [f for f in sorted(path.iterdir()) if _is_line(f)]
    return [_case(path.resolve().name, file, KnownResults()) for file in files]


def _tiny() -> Iterator[Case]:
    for text in (OWN_LINES / "tiny.jsonl").read_text().splitlines():
        row = json.loads(text)
        optimum = row["optimum"]
        reference = KnownResults(optimum, optimum, optimum, infeasible=optimum is None)
        yield Case("tiny", row["line"]["name"], partial(ParseDict, row["line"], Line()), reference)


def _relays(suite: str, kinds: Iterable[RelayKind], seeds: int) -> Iterator[Case]:
    for kind, seed in product(kinds, range(seeds)):
        line, planted = relay_line(kind, seed)
        yield Case(suite, line.name, partial(copy, line), KnownResults(best_known=planted))


def _listed(folder: Path) -> dict[str, list[Case]]:
    suites: dict[str, list[Case]] = {}
    with (folder / "reference.csv").open(newline="") as table:
        for row in csv.DictReader(table):
            case = _case(row["suite"], folder / row["file"], _reference(row))
            suites.setdefault(case.suite, []).append(case)
    return suites


def _published(folder: Path) -> dict[str, list[Case]]:
    suites: dict[str, list[Case]] = {}
    file = folder / "published.csv"
    for row in csv.DictReader(file.read_text().splitlines() if file.is_file() else []):
        if suite := PUBLISHED_SUITES.get(row["suite"]):
            known = DISPUTED.get(row["file"], row["best"])
            reference = _reference(row | {"planted": known, "target": row["best"]})
            case = _case(suite, folder / row["file"], reference)
            suites.setdefault(case.suite, []).append(case)
    return suites


def _reference(row: dict[str, str]) -> KnownResults:
    def counts(*columns: str) -> list[int]:
        return [int(cell) for column in columns if (cell := row.get(column) or "").isdecimal()]

    return KnownResults(
        lower_bound=max(counts("lower_bound", "optimum"), default=None),
        best_known=min(counts("optimum", "planted", "bbr", "didppy", "cpsat"), default=None),
        target=min(counts("target"), default=None),
    )


def _case(suite: str, file: Path, reference: KnownResults) -> Case:
    read = partial(
        taktline.read_line,
        file,
        needs_cycle=suite not in CYCLES,
        u_shaped=suite == "u-lines" or None,
    )
    return Case(suite, _unpacked(file).stem, read, reference)


def _is_line(file: Path) -> bool:
    return _unpacked(file).suffix.lower() in LINE_SUFFIXES


def _unpacked(file: Path) -> Path:
    return file.with_name(file.name.removesuffix(".xz"))
