"""Trials of what a server must hold to, against real `taktline serve` processes on loopback."""
