"""The top of a balance's page: the verdict, and the figures that a manager asks for."""

from collections.abc import Iterator
from typing import NamedTuple

from taktline.report.balance.page_data import PageData
from taktline.report.balance.quality import Quality
from taktline.report.numerals import counted

NO_FIGURE = "\N{EN DASH}"


class KeyFigure(NamedTuple):
    """A named figure at the top of a page or a section."""

    name: str
    value: str
    note: str = ""


class Headline(NamedTuple):
    """The verdict in a word and in a sentence, and the key figures."""

    verdict: str
    tone: str
    """The CSS class of the verdict's badge: "good", "fair" or "bad"."""
    summary: str
    figures: list[KeyFigure]


def headline(page: PageData, quality: Quality, rebalanced: bool) -> Headline:
    """The headline of a page with a balance, valid or not."""
    figures = list(_figures(page, quality))
    if quality.is_undecided:
        summary = (
            "No rule is known to be broken, but some stations' start times were not found in time. "
            "Their schedules below are the best attempts."
        )
        return Headline("Undecided", "fair", summary, figures)
    if not quality.valid:
        return invalid_headline(page, figures)
    summary = f"Checked against every rule of the line. {_bound_sentence(page, quality)}"
    if quality.from_search and rebalanced:
        summary += " Any cap on moves and frozen parts count as rules."
    # The status of a search for a sequence alone is not about the workers.
    if quality.gap or quality.extra or (page.line.orders and not quality.from_search):
        return Headline("Valid", "fair", summary, figures)
    return Headline("Optimal", "good", summary, figures)


def invalid_headline(page: PageData, figures: list[KeyFigure]) -> Headline:
    """The headline of a solution that breaks rules."""
    summary = f"{counted(page.violations.count, 'violation')} of the line's rules, marked below."
    if page.violations.are_of_sequence:
        summary = "The sequence does not launch the line's orders."
        summary += " The balance keeps every rule." * bool(page.floor.workers)
    return Headline("Invalid", "bad", summary, figures)


def _bound_sentence(page: PageData, quality: Quality) -> str:
    if not quality.of_cycle:
        extra = f" This balance has {quality.extra:,} more, for its second aims."
        if quality.gap:
            span = f"The fewest workers lie from {quality.bound:,} to {quality.reached:,}."
            return span + extra * bool(quality.extra)
        if quality.extra:
            return f"The fewest workers are {quality.reached:,}.{extra}"
        return "No balance has fewer workers."
    workers = counted(page.floor.head_count, "worker")
    if not quality.gap:
        return f"No shorter cycle is possible with {workers}."
    bound, cycle = map(page.time.exactly, (quality.bound or 0, quality.reached))
    return f"The shortest cycle with {workers} lies from {bound} to {cycle}."


def _figures(page: PageData, quality: Quality) -> Iterator[KeyFigure]:
    floor, time = page.floor, page.time
    workers, paid = floor.workers, page.cycle * floor.head_count
    stations = f"at {counted(len(floor.manned), 'station')}"
    if floor.has_copies:
        stations += f", {sum(station.copies > 1 for station in floor.manned):,} with copies"
    if quality.extra:
        stations = f"{quality.reached:,} + {quality.extra:,} extra, {stations}"
    crew = KeyFigure("Workers", f"{floor.head_count:,}", stations)
    peak = f"highest load {time(max(worker.per_cycle(worker.busy) for worker in workers))}"
    cycle = KeyFigure(
        "Shortest cycle" if quality.of_cycle else "Cycle", time.exactly(page.cycle), peak
    )
    work = sum(worker.load for worker in workers)
    idle = sum(worker.idle for worker in workers)

    yield cycle if quality.of_cycle else crew
    yield _bound(page, quality)
    yield _gap(page, quality)
    yield KeyFigure("Efficiency", f"{work / paid:.1%}", f"{time.with_unit(work)} of work")
    if page.valid.has_transitions:
        walking = f"{time.with_unit(floor.walking)} per cycle"
        yield KeyFigure(page.walking_name, f"{floor.walking / paid:.1%}", walking)
    yield KeyFigure("Idle time", time.with_unit(idle), "per cycle, all workers")
    yield crew if quality.of_cycle else cycle


def _bound(page: PageData, quality: Quality) -> KeyFigure:
    if quality.bound is None:
        return KeyFigure("Lower bound", NO_FIGURE, "the line has no valid balance")
    value = page.time.exactly(quality.bound) if quality.of_cycle else f"{quality.bound:,}"
    source = "proven by the search" if quality.from_search else "worked out from the line"
    return KeyFigure("Lower bound", value, source)


def _gap(page: PageData, quality: Quality) -> KeyFigure:
    if quality.gap is None or quality.bound is None:
        wanted = "sequence" if page.violations.are_of_sequence else "balance"
        return KeyFigure("Gap", NO_FIGURE, f"needs a valid {wanted}")
    excess = quality.reached - quality.bound
    above = page.time.with_unit(excess) if quality.of_cycle else counted(excess, "worker")
    note = f"{above} at most" if excess else "at the bound"
    if quality.extra:
        note += f", without the {quality.extra:,} extra"
    return KeyFigure("Gap", f"{quality.gap:.1%}", note)
