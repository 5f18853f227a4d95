"""Each flag that the docs name exists, and on the command that they show it with."""

import re

import pytest
import typer
from project import ROOT

from taktline.clients.cli.app import app

PAGES = [ROOT / "README.md", ROOT / "CHANGELOG.md", *sorted((ROOT / "docs").rglob("*.md"))]
FLAG = re.compile(r"(?<![\w-])--[a-z][a-z-]*")
OTHER_PROGRAM = re.compile(
    r"\b(pip|docker|grpcurl|curl|openssl|protoc|buf|git|pytest|systemctl|useradd) [^`]*"
)


def commands(command, words=("taktline",)):
    """The flags of each command, by the words that start it. A group has those of its commands."""
    names = (name for each in command.params for name in (*each.opts, *each.secondary_opts))
    inner = {}
    for word, each in getattr(command, "commands", {}).items():
        inner |= commands(each, (*words, word))
    return inner | {" ".join(words): {"--help", *names}.union(*inner.values())}


@pytest.fixture(scope="module")
def flags():
    return commands(typer.main.get_command(app))


@pytest.fixture(scope="module")
def of_scripts():
    """The benchmarks and the examples have flags of their own."""
    files = [*(ROOT / "benchmarks").rglob("*.py"), *(ROOT / "examples").rglob("*.py")]
    source = "".join(file.read_text(encoding="utf-8") for file in files)
    return set(re.findall('"(--[a-z-]+)"', source))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_each_flag_exists(page, flags, of_scripts):
    known, unknown = of_scripts.union(*flags.values()), []
    for row in page.read_text(encoding="utf-8").replace("\\\n", " ").splitlines():
        own = OTHER_PROGRAM.sub("", row)
        unknown += [flag for flag in FLAG.findall(own) if flag not in known]
        for shown in re.findall(r"(?:^|(?<=[`/=])|(?<=\$ ))taktline [a-z][^`|&#]*", own):
            name = max((name for name in flags if shown.startswith(name)), key=len)
            unknown += [f"{name} {x}" for x in FLAG.findall(shown) if x not in flags[name]]
    assert unknown == []
