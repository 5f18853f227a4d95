"""Cells as rows of text: aligned in columns, or wrapped to a width."""

from collections.abc import Collection, Iterator, Sequence

from rich.cells import cell_len


def aligned(rows: Sequence[Sequence[str]], texts: Collection[int] = ()) -> Iterator[str]:
    """Aligns cells in columns: to the left those numbered among `texts`, and others right."""
    columns = [padded(cells, at in texts) for at, cells in enumerate(zip(*rows, strict=True))]
    return ("  ".join(cells).rstrip() for cells in zip(*columns, strict=True))


def padded(cells: Sequence[str], is_text: bool) -> list[str]:
    """The cells of one column, each as wide as the widest."""
    width = max(map(cell_len, cells))
    return [c + " " * (width - cell_len(c)) if is_text else c.rjust(width) for c in cells]


def wrapped(lead: str, items: Sequence[str], width: int) -> Iterator[str]:
    """Wraps a list after its lead, between items only, since an id may hold spaces."""
    row = lead + items[0]
    for item in items[1:]:
        if cell_len(f"{row}, {item},") <= width:
            row += f", {item}"
        else:
            yield f"{row},"
            row = " " * cell_len(lead) + item
    yield row
