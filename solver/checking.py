"""Judges any balance, also one that was changed by hand."""

from taktline.model.checker import check

__all__ = ["check"]
