"""The flags that commands share, as one dataclass for each group.

The help is built from these modules, so they import what is slow only when it is used.
"""
