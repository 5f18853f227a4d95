"""Where the project's own files are."""

from pathlib import Path

ROOT = Path(__file__).parents[2]
LINES = ROOT / "benchmarks" / "lines"
EXAMPLES = ROOT / "examples"
