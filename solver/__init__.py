"""Runs the engines as one search."""
