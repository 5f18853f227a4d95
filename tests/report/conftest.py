import html
import re

import pytest

from taktline import write_report
from taktline.formats.example import example_line


@pytest.fixture
def words(tmp_path):
    """The text of a solution's page."""

    def words(solution, line=None):
        write_report(line or example_line(), solution, tmp_path / "page.html")
        main = (tmp_path / "page.html").read_text("utf-8").partition("<main")[2]
        return " ".join(html.unescape(re.sub("<[^>]*>", " ", main.partition("</main>")[0])).split())

    return words
