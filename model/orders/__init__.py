"""The order book: the workpieces that are really built.

`conditions` reads a `when`, `book` says which orders meet one, and `notes` names what is likely a
slip. What a sequence of the orders costs is in `model.sequences`.
"""
