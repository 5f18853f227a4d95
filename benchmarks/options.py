"""The benchmark's command line."""

import argparse
import math
from fnmatch import fnmatch
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

from benchmarks.comparison import SolverComparison
from benchmarks.records import OWN_SERVER
from benchmarks.solvers import ABLATIONS, EACH_LEFT_OUT, ENGINES, SOLVERS
from benchmarks.suites import Case, even_sample, folder_cases, known_suites

USUAL_LINES = Path(__file__).resolve().parents[2] / "shared" / "lines"


class BenchmarkOptions(NamedTuple):
    """What to run, how, and where to save it."""

    suites: list[list[Case]]
    comparison: SolverComparison
    save: Path | None


def verifier_beside(lines: Path | None) -> Path | None:
    """The script `tools/verify.py` next to a folder of lines, if there is one."""
    script = lines and lines.resolve().parent / "tools" / "verify.py"
    return script if script and script.is_file() else None


def read_options() -> BenchmarkOptions:
    """Parses the arguments. Exits with a usage error if they cannot work."""
    parser = _parser()
    given = parser.parse_args()
    try:
        return BenchmarkOptions(_suites(given), _comparison(given), _writable(given.save))
    except (OSError, ValueError) as error:
        parser.error(str(error))


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="python -m benchmarks",
        description="Runs Taktline and its peers on suites of lines, and checks every balance. "
        "Exits with 1 after an invalid balance, a false bound, a wrong proof or a crash.",
    )
    add = parser.add_argument
    add("suites", nargs="+", metavar="SUITE_OR_FOLDER", help="such as tiny, bands or plants")
    add(
        "--lines",
        type=Path,
        metavar="DIR",
        default=USUAL_LINES if USUAL_LINES.is_dir() else None,
        help="a folder whose reference.csv lists more suites (default: ../shared/lines if it "
        "exists); DIR/../tools/verify.py, if there is one, checks each final balance too",
    )
    add("--only", action="append", metavar="GLOB", help="lines to run, by name; repeatable")
    add("--open", action="store_true", help="only lines whose optimum is not known")
    add("--sample", type=int, metavar="N", help="only so many of each suite, evenly spread")
    add("--time-limit", type=float, metavar="SECONDS", help="default: the suite's own")
    add("--threads", type=int, default=2, metavar="N", help="default: 2")
    add(
        "--seeds",
        nargs="+",
        default=["0"],
        metavar="K",
        help="a run for each, as in 0-9; default: 0",
    )
    add(
        "--solvers",
        nargs="+",
        default=["taktline"],
        metavar="NAME",
        help=", ".join([*SOLVERS, EACH_LEFT_OUT]),
    )
    add("--work-limit", type=float, metavar="WORK", help="ends Taktline's runs in place of time")
    add("--no-levelling", action="store_true", help="end a run once it has the fewest workers")
    add("--save", type=Path, metavar="FILE.jsonl", help="append each run, for benchmarks.report")
    add("--cut-places", action="store_true", help="cut the places to what a first solve uses")
    add("--until-bound", action="store_true", help="end a run at the line's known lower bound")
    remote = parser.add_mutually_exclusive_group().add_argument
    remote("--server", metavar="HOST:PORT", help="solve at this server")
    remote(
        "--grpc",
        dest="server",
        action="store_const",
        const=OWN_SERVER,
        help="solve at a server of the benchmark's own, on loopback",
    )
    return parser


def _suites(given: argparse.Namespace) -> list[list[Case]]:
    if given.sample is not None and given.sample < 1:
        raise ValueError("--sample must be above 0")
    known = known_suites(given.lines)
    suites = []
    for name in given.suites:
        if name not in known and not Path(name).exists():
            raise ValueError(
                f'"{name}" is neither a folder nor a suite. The suites are {", ".join(known)}; '
                "--lines adds others."
            )
        cases = known[name]() if name in known else folder_cases(Path(name))
        if chosen := [case for case in cases if _is_chosen(case, given)]:
            suites.append(even_sample(chosen, given.sample or len(chosen)))
    if not suites:
        raise ValueError("there is no such line to run")
    return suites


def _is_chosen(case: Case, given: argparse.Namespace) -> bool:
    is_named = any(fnmatch(case.name, glob) for glob in given.only or ["*"])
    return is_named and (case.reference.is_open or not given.open)


def _comparison(given: argparse.Namespace) -> SolverComparison:
    solvers = [
        solver
        for word in _words(given.solvers)
        for solver in (ABLATIONS if word == EACH_LEFT_OUT else [word])
    ]
    offered = ENGINES if given.server else SOLVERS
    if unknown := [solver for solver in solvers if solver not in offered]:
        raise ValueError(f'"{unknown[0]}" is not among the solvers here: {", ".join(offered)}')
    if "didppy" in solvers and not find_spec("didppy"):
        raise ValueError("didppy is not installed: pip install -e '.[benchmark]'")
    if given.threads < 1 or not (given.time_limit is None or 0 < given.time_limit < math.inf):
        raise ValueError("--threads and --time-limit must be above 0")
    return SolverComparison(
        solvers=solvers,
        seeds=[seed for word in _words(given.seeds) for seed in _seeds(word)],
        threads=given.threads,
        time_limit=given.time_limit,
        server=given.server,
        cut_places=given.cut_places,
        verifier=verifier_beside(given.lines),
        until_bound=given.until_bound,
        levels=not given.no_levelling,
        work_limit=given.work_limit,
    )


def _seeds(word: str) -> range:
    first, _, last = word.partition("-")
    if not (first + last).isdecimal() or not first or int(first) > int(last or first):
        raise ValueError(f'--seeds: "{word}" is neither a whole number nor a range such as 0-9')
    return range(int(first), int(last or first) + 1)


def _words(arguments: list[str]) -> list[str]:
    """A list may be given with spaces or with commas."""
    return [word for argument in arguments for word in argument.split(",")]


def _writable(path: Path | None) -> Path | None:
    """Fails now, and not after the first long run."""
    if path:
        path.touch()
    return path
