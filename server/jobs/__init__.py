"""Solves and studies that outlast their call, and their server."""
