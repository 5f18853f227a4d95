"""Where the project's own files are."""

from pathlib import Path

ROOT = Path(__file__).parents[2]
LINES = ROOT / "benchmarks" / "lines"
EXAMPLES = ROOT / "examples"
RELEASES = sorted(file.parent for file in ROOT.glob("tests/releases/*/surface.json"))
"""A folder for each release, with what it offered and wrote."""
