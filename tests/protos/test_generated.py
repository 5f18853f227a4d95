"""The committed code of the schema is what the `.proto` files give."""

import subprocess
import sys

from project import ROOT

PROTOS = ROOT / "protos"


def generated(folder):
    files = [*folder.rglob("*_pb2*.py"), *folder.rglob("*_pb2*.pyi")]
    return {file.relative_to(folder): file.read_text(encoding="utf-8") for file in files}


def test_the_generated_code_is_not_stale(tmp_path):
    subprocess.run([sys.executable, PROTOS / "generate.py", tmp_path], check=True)
    fresh = generated(tmp_path)
    assert fresh
    assert generated(PROTOS) == fresh, "run `make protos`"
