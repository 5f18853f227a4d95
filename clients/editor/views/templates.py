"""The editor's templates, which can use those of the report."""

from functools import cache
from pathlib import Path

from jinja2 import Environment, FileSystemLoader

from taktline.report import rendering
from taktline.report.balance import violations

ASSETS = Path(__file__).parents[1] / "assets"


def render(template: str, **context: object) -> str:
    """The HTML of a template, filled from the context. Every value is escaped."""
    return _environment().get_template(template).render(context, wording=violations)


@cache
def _environment() -> Environment:
    return rendering.environment().overlay(loader=FileSystemLoader([ASSETS, rendering.ASSETS]))
