"""What the top of a page says of its sequence: which one it is, its costs, and what is proven."""

from collections.abc import Iterator

from taktline.report.balance.page_data import PageData
from taktline.report.numerals import counted
from taktline.report.sections.headline import NO_FIGURE, Headline, KeyFigure
from taktline.report.sections.overload import Helpers
from taktline.report.sequence.launch import Launch


def sequence_headline(page: PageData, launch: Launch, helpers: Helpers | None) -> Headline:
    """The headline of a sequence, which stands below that of the balance if there is one."""
    figures = list(_figures(page, launch, helpers))
    summary = f"{_which(launch)} {_proof(page, launch)}".rstrip()
    if not launch.is_given:
        return Headline("Orders as listed", "fair", summary, figures)
    if launch.is_proven:
        return Headline("Sequence proven best", "good", summary, figures)
    return Headline("Sequence not proven best", "fair", summary, figures)


def _which(launch: Launch) -> str:
    cars = counted(len(launch.orders), "workpiece")
    if launch.is_given:
        return f"This page shows the solution's sequence of {cars}."
    why = "'s sequence does not fit the orders" if launch.is_refused else " has no sequence"
    return f"The solution{why}, so this page shows the {cars} as the orders are listed."


def _proof(page: PageData, launch: Launch) -> str:
    if not page.floor.workers:
        fewest = "No sequence has fewer faults. " * launch.is_proven
        return f"{fewest}Without a balance, only the spacing counts."
    if not launch.run:
        return "Overload is known only once every task has a worker and a time."
    if launch.is_proven:
        return "No sequence is better on this balance."
    return "A better one may exist." if launch.is_given else ""


def _figures(page: PageData, launch: Launch, helpers: Helpers | None) -> Iterator[KeyFigure]:
    if launch.run:
        yield from _overload_figures(page, launch)
        most, usual = (helpers.most, helpers.usual) if helpers else (0, 0)
        note = f"at most; usually up to {usual:,}" if 0 < usual < most else "at most"
        yield KeyFigure("Helpers at once", f"{most:,}", note)
    elif page.floor.workers:
        yield KeyFigure("Overload", NO_FIGURE, "needs a time for every task")
    if page.line.spacing or not page.floor.workers:
        yield from _spacing_figures(page, launch)


def _overload_figures(page: PageData, launch: Launch) -> Iterator[KeyFigure]:
    def figure(name: str, overload: int) -> KeyFigure:
        note = f"workers' worth ({page.total(overload)})"
        return KeyFigure(name, launch.worth(overload), note)

    yield figure("Overload", launch.overload)
    if launch.is_given:
        yield figure("Overload as listed", launch.listed_overload)
    if (bound := launch.overload_bound) is not None:
        yield KeyFigure("Overload bound", launch.worth(bound), "proven for this balance")


def _spacing_figures(page: PageData, launch: Launch) -> Iterator[KeyFigure]:
    broken = sum(1 for faults in launch.faults_by_rule if faults.any())
    rules = f"in {broken:,} of {counted(len(page.line.spacing), 'rule')}"
    yield KeyFigure("Spacing faults", f"{launch.faults:,}", rules if broken else "no rule broken")
    if launch.is_given:
        listed = sum(launch.listed_faults_by_rule)
        yield KeyFigure("Faults as listed", f"{listed:,}", "in the order of the book")
    if launch.faults and (bound := launch.faults_bound) is not None:
        yield KeyFigure("Faults bound", f"{bound:,}", "proven by the search")
