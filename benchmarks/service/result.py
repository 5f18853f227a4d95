"""What a trial found."""

from dataclasses import dataclass, field

MOST_SHOWN = 5


@dataclass
class TrialResult:
    """A trial's measured figures, wrong outcomes and missed targets."""

    figures: list[str] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)
    """The outcomes that would be wrong on any machine."""
    misses: list[str] = field(default_factory=list)
    """Targets of speed or size that were missed, perhaps because the machine was busy."""

    def require(self, holds: object, fault: str) -> None:
        """Records the fault unless the condition holds."""
        if not holds:
            self.faults.append(fault)

    def aim(self, met: bool, miss: str) -> None:
        """Records the miss unless the target was met."""
        if not met:
            self.misses.append(miss)

    @property
    def verdict(self) -> str:
        """FAILS after a fault, MISSES after a missed target, and otherwise holds."""
        return "FAILS" if self.faults else "MISSES" if self.misses else "holds"

    def __str__(self) -> str:
        wrong = [*self.faults, *self.misses]
        if len(wrong) > MOST_SHOWN:
            wrong[MOST_SHOWN:] = [f"and {len(wrong) - MOST_SHOWN} more"]
        return "; ".join([*self.figures, *(f"**{each}**" for each in wrong)])
