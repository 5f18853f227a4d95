"""The figures by which a planner judges a balance, and compares it with another."""

from collections.abc import Iterator, Sequence

from taktline.clients.editor.editing.steps import Step
from taktline.report.balance.floor import Worker
from taktline.report.balance.page_data import PageData
from taktline.report.sections.headline import NO_FIGURE, KeyFigure


def figures(step: Step, page: PageData, workers: Sequence[Worker]) -> Iterator[KeyFigure]:
    """The workers, the stations, the cycle, and how well the time is used."""
    count = sum(worker.copies for worker in workers)
    bound = f"no fewer than {step.bound:,}" if step.bound else ""
    is_proven = count == step.bound and step.board.is_valid
    yield KeyFigure("Workers", f"{count:,}", "proven fewest" if is_proven else bound)
    yield KeyFigure("Stations", f"{len(step.board.stations):,}")
    yield KeyFigure("Cycle", page.time.exactly(page.cycle) if page.cycle else NO_FIGURE)
    if not workers:
        return
    peak = max(worker.per_cycle(worker.busy) for worker in workers)
    yield KeyFigure("Highest load", page.time.with_unit(peak))
    yield KeyFigure("Efficiency", f"{sum(w.load for w in workers) / (count * page.cycle):.1%}")
    if page.valid.has_transitions:
        share = sum(worker.walking for worker in workers) / (count * page.cycle)
        yield KeyFigure(page.walking_name, f"{share:.1%}")
