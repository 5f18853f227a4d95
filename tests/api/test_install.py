"""What a user gets from the package, as opposed to the checkout."""

import json
import os
import shutil
import subprocess
import sys
import zipfile

import pytest
from project import ROOT

NOT_SOURCE = shutil.ignore_patterns(".*", "build", "dist", "*.egg-info", "__pycache__")


@pytest.fixture(scope="module")
def unpacked(tmp_path_factory):
    """The wheel, built from a copy so that the build leaves the editable install alone."""
    folder = tmp_path_factory.mktemp("wheel")
    source = shutil.copytree(ROOT, folder / "source", ignore=NOT_SOURCE)
    build = "from setuptools import build_meta; build_meta.build_wheel('..')"
    subprocess.run([sys.executable, "-c", build], cwd=source, check=True, capture_output=True)
    [wheel] = folder.glob("*.whl")
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(folder / "site")
    return folder / "site"


def test_the_wheel_holds_every_module_the_types_and_the_protos(unpacked):
    package = unpacked / "taktline"
    shipped = {str(file.relative_to(package)) for file in package.rglob("*")}
    layers = [init.parent for init in ROOT.glob("*/__init__.py")]
    sources = {
        str(file.relative_to(ROOT)).removeprefix("api/")
        for layer in layers
        if layer.name not in ("benchmarks", "tests")
        for file in layer.rglob("*.py")
    }
    assert "formats/lines.py" in sources
    assert sources | {"py.typed", "v1/line_pb2.pyi", "v1/service.proto"} <= shipped


def test_the_wheel_solves_outside_the_checkout(unpacked, command, door_file, address):
    env = os.environ | {"PYTHONPATH": str(unpacked)}
    where = [sys.executable, "-c", "import taktline; print(taktline.__file__)"]
    origin = subprocess.check_output(where, env=env, cwd=command.folder, text=True)
    assert origin.startswith(str(unpacked))
    # The kernels would be compiled anew for this folder, so the search runs on the server.
    result = command("solve", door_file, "--json", "--server", address, env=env)
    assert json.loads(result.stdout)["workers"] == 2
