"""The best sequence so far on one balance, and its bounds, shared by all threads."""

from collections.abc import Callable
from threading import Lock
from time import monotonic

from taktline.heuristics.sequencing.exact_costs import costs_of
from taktline.model.problem.lists import Ints
from taktline.model.sequences.bounds import least_costs
from taktline.model.sequences.problem import Costs, FoundSequence, SequenceProblem


class BestSequence:
    """The best sequence. It calls `on_change` with each better one or bound, on that thread."""

    def __init__(self, problem: SequenceProblem, start: Ints) -> None:
        self.problem = problem
        self.found = FoundSequence(
            start, costs_of(problem, start), least_costs(problem), monotonic()
        )
        self.on_change: Callable[[FoundSequence], None] = lambda _: None
        self._lock = Lock()

    @property
    def spare_faults(self) -> int:
        """The number of spacing faults that a search could still save."""
        return self.found.costs.faults - self.found.bounds.faults

    def is_proven(self) -> bool:
        """Whether no sequence is better."""
        return self.found.costs == self.found.bounds

    def offer(self, kinds: Ints) -> Costs:
        """Keeps a copy of the sequence if it is better, and returns its costs."""
        costs = costs_of(self.problem, kinds)
        with self._lock:
            if costs < self.found.costs:
                self.found = FoundSequence(kinds.copy(), costs, self.found.bounds, monotonic())
                self.on_change(self.found)
        return costs

    def prove(self) -> None:
        """Records that no sequence is better."""
        with self._lock:
            self.found = self.found._replace(bounds=self.found.costs)
            self.on_change(self.found)
