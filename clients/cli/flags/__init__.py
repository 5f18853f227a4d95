"""The flags that commands share, as one dataclass for each group. `groups` spreads them for Typer.

The help is built from these modules, so they import what is slow only when it is used.
"""
