"""The docs' commands and examples do what the pages say, and their links lead somewhere."""

import doctest
import re
import shutil

import pytest
from project import EXAMPLES, ROOT

DOCS = ROOT / "docs"
PAGES = [
    ROOT / "README.md",
    *sorted(DOCS.glob("*.md")),
    *sorted(ROOT.glob("*/README.md")),
    *sorted(ROOT.glob("tests/**/README.md")),
]
PAGES = [page for page in PAGES if not page.parent.name.startswith(".")]


def blocks(text, language):
    return re.findall(rf"^```{language}\n(.*?)^```$", text, re.MULTILINE | re.DOTALL)


def test_the_tutorial_runs_as_shown(run, tmp_path):
    """It shows only what is the one best answer, so no change of the search alters that."""
    page = (DOCS / "tutorial.md").read_text(encoding="utf-8")
    (tmp_path / "examples").mkdir()
    for file in (*EXAMPLES.glob("chair*.csv"), *EXAMPLES.glob("trim*")):
        shutil.copy(file, tmp_path / "examples")
    [table] = blocks(page, "csv")
    assert (EXAMPLES / "chair.csv").read_text() == table
    assert (EXAMPLES / "chair-changed.csv").read_text() == table.replace("rest,34", "rest,42")

    exit_codes = []
    for block in blocks(page, "console"):
        words, _, shown = block.removeprefix("$ taktline ").partition("\n")
        result = run(words.replace("--time-limit 10", "--work-limit 0.1 --threads 1"))
        assert doctest.OutputChecker().check_output(shown, result.stdout, doctest.ELLIPSIS), (
            result.output
        )
        exit_codes.append(result.exit_code)
    assert exit_codes == [0, 0, 1, 0, 0, 0, 0]
    for report in ("today.html", "new.html"):
        html = (tmp_path / report).read_text(encoding="utf-8")
        assert "Print work sheets" in html
        assert html.count(">Print this sheet<") == 4


@pytest.mark.parametrize(
    ("example", "tasks"), [(0, ["cut", "sew", "pack"]), (1, ["10", "20", "30"])]
)
def test_the_python_examples_turn_rows_into_rows(example, tasks):
    page = (DOCS / "python.md").read_text(encoding="utf-8")
    section = page.partition("## From rows to rows")[2].partition("\n## ")[0]
    exec(blocks(section, "python")[example], names := {})
    rows = names["balance"].to_dict("records") if example else names["balance"]
    assert [(row["task"], row["station"], row["end"] - row["start"]) for row in rows] == list(
        zip(tasks, "122", (40, 35, 20), strict=True)
    )


def test_the_python_example_puts_orders_in_sequence():
    page = (DOCS / "python.md").read_text(encoding="utf-8")
    exec(blocks(page.partition("## Orders and sequences")[2], "python")[0], names := {})
    assert names["found"].proven


def prose(page):
    text = page.read_text(encoding="utf-8")
    return re.sub(r"^```.*?^```$", "", text, flags=re.MULTILINE | re.DOTALL)


def anchors(page):
    titles = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", title).lower().replace(" ", "-") for title in titles}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_lead_somewhere(page):
    broken = []
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose(page)):
        target = page.parent / path if path else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            broken.append(f"{path}#{anchor}")
    assert broken == []
