"""One word has one meaning."""

import re
from collections import defaultdict

from project import ROOT

PACKAGES = "api benchmarks clients exact formats heuristics model protos report server solver wire"


def test_no_two_classes_share_a_name():
    homes = defaultdict(list)
    for package in PACKAGES.split():
        for file in (*(ROOT / package).rglob("*.py"), *(ROOT / package).rglob("*.proto")):
            text = file.read_text(encoding="utf-8")
            for name in re.findall(r"^(?:class|message|enum) _*(\w+) ?[(:{]", text, re.MULTILINE):
                homes[name].append(str(file.relative_to(ROOT)))
    assert len(homes) > 300
    assert {name: files for name, files in homes.items() if len(files) > 1} == {}
