"""Trials that measure real `taktline serve` processes under load. `tests/server` has the rest."""
