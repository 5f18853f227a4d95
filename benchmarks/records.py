"""What is asked of one run and what came of it, and the file that keeps these."""

import json
from collections.abc import Iterable
from dataclasses import asdict, dataclass, field
from pathlib import Path


@dataclass(frozen=True)
class RunSettings:
    """The solver of one run, and its limits."""

    solver: str
    time_limit: float
    threads: int
    seed: int
    server: str | None = None
    """An address to solve at, or `OWN_SERVER`. None to solve in the process."""
    enough: int | None = None
    """Taktline is cancelled once a balance has no more workers than this, or no longer a cycle."""
    crew: int | None = None
    """If given, the question is the shortest cycle for so many workers."""
    levels: bool = True
    """Whether Taktline goes on to level the loads, as it does by default."""
    work_limit: float | None = None
    """If given, it ends Taktline's run in place of the time limit."""


OWN_SERVER = "loopback"


@dataclass
class RunRecord:
    """What one solver reached on one line, and what it cost."""

    settings: RunSettings
    suite: str = ""
    line: str = ""
    target: int | None = None
    best_known: int | None = None
    known_bound: int | None = None
    """These three are from the suite's table. Like `bound`, they speak of the `result`."""
    status: str = "CRASHED"
    workers: int | None = None
    cycle: float | None = None
    """Only where it is the question."""
    bound: float = 0
    seconds: float = 0.0
    megabytes: float | None = None
    trace: list[tuple[float, float]] = field(default_factory=list)
    """The time and the result of each balance that was better than the one before."""
    errors: list[str] = field(default_factory=list)
    """Invalid balances and false claims. Any of these fails the benchmark."""
    notes: list[str] = field(default_factory=list)
    engines: dict[str, tuple[int, int, float]] = field(default_factory=dict)
    """The turns, the gains and the work of each engine that had a turn."""

    @property
    def result(self) -> float | None:
        """The workers of the best balance, or its cycle if that is the question."""
        return self.cycle if self.settings.crew else self.workers

    @property
    def proven(self) -> bool:
        """Whether the solver claimed a proof."""
        return self.status in ("OPTIMAL", "INFEASIBLE")

    @property
    def first_after(self) -> float | None:
        """Seconds until the first balance, if there was one."""
        return self.trace[0][0] if self.trace else None

    @property
    def best_after(self) -> float | None:
        """Seconds until the best balance, if there was one."""
        return self.trace[-1][0] if self.trace else None


def save(runs: Iterable[RunRecord], path: Path) -> None:
    """Appends one JSON object for each run."""
    with path.open("a", encoding="utf-8") as file:
        file.writelines(json.dumps(asdict(run)) + "\n" for run in runs)


def load(path: Path) -> list[RunRecord]:
    """Reads the runs that `save` wrote."""
    rows = map(json.loads, filter(str.strip, path.read_text(encoding="utf-8").splitlines()))
    return [RunRecord(**{**row, "settings": RunSettings(**row["settings"])}) for row in rows]
