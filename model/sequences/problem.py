"""An order book on a balance, as the search for a sequence sees it: integer arrays, in ticks."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from taktline.model.orders.book import OrderBook
from taktline.model.problem.lists import Ints
from taktline.model.sequences.rounds import Round, round_times
from taktline.model.valid_line import ValidLine


class Costs(NamedTuple):
    """What ranks sequences. Lower is better, field by field."""

    faults: int
    overload: int


class SpacingRules(NamedTuple):
    """The rules that some sequence could break."""

    at_most: Ints
    out_of: Ints
    weights: Ints
    marks: NDArray[np.int8]
    launched: NDArray[np.int8]
    """By rule, and by kind or launched workpiece: 1 where it meets the rule's condition."""


class Overruns(NamedTuple):
    """The workers whose overload depends on the sequence, in order of their copies."""

    times: Ints
    """By kind and worker: the time on it less the worker's cycle, cut to the drift either way.
    No more can be carried to the next workpiece, or made up for on this one."""
    drifts: Ints
    copies: Ints
    fixed: int
    """The overload that was cut off, and that every sequence has."""


class SequenceProblem(NamedTuple):
    """What a search for a sequence sees. A sequence is an array of each workpiece's kind."""

    counts: Ints
    """For each kind, its workpieces."""
    spacing: SpacingRules
    overruns: Overruns

    @property
    def cars(self) -> int:
        """The length of a sequence."""
        return int(self.counts.sum())

    def for_spacing_alone(self) -> "SequenceProblem":
        """The problem without its workers, so that only the spacing counts."""
        times, drifts, copies, _ = self.overruns
        return self._replace(overruns=Overruns(times[:, :0].copy(), drifts[:0], copies[:0], 0))


class FoundSequence(NamedTuple):
    """A sequence with its costs, and those that none on its balance can beat."""

    kinds: Ints
    costs: Costs
    bounds: Costs
    moment: float
    """When it was found, on the clock of `time.monotonic`."""


def sequence_problem(line: ValidLine, rounds: Iterable[Round]) -> SequenceProblem:
    """The problem of sequencing the orders on these rounds, or with none for the spacing alone."""
    return SequenceProblem(line.book.counts, _spacing_rules(line), overruns_of(line, rounds))


def overruns_of(line: ValidLine, rounds: Iterable[Round]) -> Overruns:
    """The workers' overruns, without the workers who never pass their cycle or have no drift."""
    counts, fixed = line.book.counts, 0
    rounds = sorted(rounds, key=lambda each: each.copies)
    times, kept = np.empty((len(counts), len(rounds)), np.int64), list[Round]()
    for each in rounds:
        over = round_times(line, each) - each.copies * line.cycle
        fixed += int(counts @ np.maximum(0, over - each.drift))
        if each.drift and (counts @ (over > 0)):
            times[:, len(kept)] = over.clip(-each.drift, each.drift)
            kept.append(each)
    drifts = np.array([each.drift for each in kept], np.int64)
    copies = np.array([each.copies for each in kept], np.int64)
    return Overruns(np.ascontiguousarray(times[:, : len(kept)]), drifts, copies, fixed)


def kinds_of(book: OrderBook, orders: Sequence[str]) -> Ints:
    """A sequence of ids, as one of kinds."""
    return np.array([book.kind[name] for name in orders], np.int64)


def orders_of(book: OrderBook, kinds: Ints) -> list[str]:
    """A sequence of kinds, as one of ids. Orders of one kind keep their listed order."""
    listed = np.empty(len(kinds), np.int64)
    by_kind = np.argsort(np.repeat(book.kinds, book.quantities), kind="stable")
    listed[np.argsort(kinds, kind="stable")] = by_kind
    return [book.listed[position] for position in listed.tolist()]


def _spacing_rules(line: ValidLine) -> SpacingRules:
    book, message = line.book, line.message
    rules = [
        (rule, weight)
        for rule in message.spacing
        if (weight := rule.weight if rule.HasField("weight") else 1)
        and rule.at_most < rule.out_of <= book.cars + len(message.launched)
    ]
    longest = max((rule.out_of for rule, _ in rules), default=1)
    before = OrderBook(message, message.launched[max(0, len(message.launched) - longest + 1) :])
    marks = np.zeros((len(rules), len(book.counts)), np.int8)
    launched = np.zeros((len(rules), len(before.kinds)), np.int8)
    for row, (rule, _) in enumerate(rules):
        marks[row], launched[row] = book.meets(rule.when), before.meets(rule.when)[before.kinds]
    return SpacingRules(
        at_most=np.array([rule.at_most for rule, _ in rules], np.int64),
        out_of=np.array([rule.out_of for rule, _ in rules], np.int64),
        weights=np.array([weight for _, weight in rules], np.int64),
        marks=marks,
        launched=launched,
    )
