"""Fills a template. The page carries its style and script, and may load nothing else."""

from base64 import b64encode
from functools import cache
from hashlib import sha256
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from taktline.model.wording import amount
from taktline.report.numerals import counted

ASSETS = Path(__file__).parent / "assets"
STYLES = (
    "page.css",
    "zones.css",
    "overview.css",
    "charts.css",
    "stations.css",
    "cell.css",
    "sequence.css",
    "finder.css",
    "print.css",
)
SCRIPTS = (
    "panel.js",
    "search.js",
    "arrows.js",
    "cards.js",
    "places.js",
    "colours.js",
    "lateness.js",
    "printing.js",
)


def render(template: str, **context: object) -> str:
    """The HTML of a template in `assets`, filled from the context."""
    return environment().get_template(template).render(context)


@cache
def environment() -> Environment:
    """The report's templates, with their filters. Every value is escaped."""
    templates = Environment(
        loader=FileSystemLoader(ASSETS),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    script = _joined(SCRIPTS)
    templates.globals.update(style=_joined(STYLES), script=script, policy=_policy(script))
    templates.filters.update(
        amount=amount,
        counted=counted,
        grouped="{:,}".format,
        percent=lambda share: f"{100 * share:.5g}%",
    )
    templates.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    return templates


def _joined(names: tuple[str, ...]) -> Markup:
    return Markup("\n".join((ASSETS / name).read_text("utf-8") for name in names))


def _policy(script: str) -> str:
    """The content security policy, which runs only this script and forbids the network."""
    digest = b64encode(sha256(script.encode()).digest()).decode()
    return (
        "default-src 'none'; base-uri 'none'; form-action 'none'; img-src data:; "
        f"style-src 'unsafe-inline'; script-src 'sha256-{digest}'"
    )
