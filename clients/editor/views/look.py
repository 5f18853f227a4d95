"""What one browser tab has chosen to see."""

from dataclasses import dataclass, field


@dataclass
class Look:
    """The page sends it with each request, and keeps it over a reload."""

    tab: str = "line"
    dialog: str = ""
    tasks: list[int] = field(default_factory=list)
    """The rows of the chosen tasks."""
    station: str = ""
    colour: str = ""
    """The label to colour by, after a mark of one character, or "" for the zones."""
    find: str = ""
    who: str = ""
    """A part of the names of the people to list."""
    query: str = ""
    page: int = 0
    folder: str = ""
    left: str = ""
    right: str = ""
    """These two are the ids of the scenarios to compare, or "" for the present state."""
