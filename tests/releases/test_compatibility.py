"""Programs written against a release keep working."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from project import RELEASES, ROOT

from taktline.v1 import service_pb2
from tests.releases.exit_codes import no_server
from tests.releases.surface import breaks, function

every_release = pytest.mark.parametrize("release", RELEASES, ids=lambda release: release.name)


def recorded(path):
    return dict(json.loads(path.read_text(encoding="utf-8")))


@every_release
def test_the_public_names_and_the_commands_are_compatible(release):
    printed = subprocess.check_output([sys.executable, "-m", "tests.releases.surface"], cwd=ROOT)
    released, today = recorded(release / "surface.json"), json.loads(printed)
    # `None` stands for levelling on a line without orders, and no release had lines with them.
    same = "/solve/parameters/then/default was ('level',), and is None"
    assert set(breaks(released, today)) <= {same}

    del today["Client"]["methods"]["wait"], today["ServerError"]["fields"]["code"]
    del today["export"], today["taktline jobs list"]["parameters"]["--state"]
    assert set(breaks(released, today)) - {same} == {
        "/Client/methods/wait is gone",
        "/ServerError/fields/code is gone",
        "/export is gone",
        "/taktline jobs list/parameters/--state is gone",
    }


@pytest.mark.parametrize(
    ("changed", "found"),
    [
        (lambda line, path, *, seed=0: 0, []),
        (lambda line, path=None, seed=0, more=1, *, other=2: 0, []),
        (lambda line, file, *, seed=0: 0, ["path is gone", "file is new and required"]),
        (lambda line, path, *, seed=1: 0, ["seed/default was 0, and is 1"]),
        (lambda line, *, path, seed=0: 0, ["path/position is gone"]),
        (lambda line, /, path, *, seed=0: 0, ["line/keyword is gone"]),
        (
            lambda path, line, *, seed=0: 0,
            ["line/position was 0, and is 1", "path/position was 1, and is 0"],
        ),
        (
            lambda line, path, *, seed: 0,
            ["seed/required was False, and is True", "seed/default is gone"],
        ),
    ],
)
def test_which_changes_of_a_signature_break(changed, found):
    released = function(lambda line, path, *, seed=0: 0)
    assert list(breaks(released, function(changed))) == [f"/parameters/{each}" for each in found]


@every_release
def test_the_commands_end_with_the_same_exit_codes(release, run, address, tmp_path):
    shutil.copytree(release / "files", tmp_path, dirs_exist_ok=True)
    released = recorded(release / "exit-codes.json")
    with no_server() as nobody:
        calls = {call: call.format(server=address, no_server=nobody) for call in released}
        assert {call: run(words).exit_code for call, words in calls.items()} == released
    assert set(released.values()) >= {0, 1, 2, 3}


@every_release
def test_buf_passes_the_protos_and_refuses_a_renumbered_field(release, tmp_path):
    def buf_breaking():
        buf = Path(sys.executable).with_name("buf")
        command = [buf, "breaking", "--against", release / "protos.binpb"]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)

    shutil.copy(ROOT / "buf.yaml", tmp_path)
    shutil.copytree(ROOT / "protos", tmp_path / "protos")
    unchanged = buf_breaking()
    assert unchanged.returncode == 0, unchanged.stdout + unchanged.stderr

    file = tmp_path / "protos/taktline/v1/line.proto"
    file.write_text(file.read_text().replace("string zone = 4;", "string zone = 400;"))
    assert 'field "4" with name "zone" on message "Task" was deleted' in buf_breaking().stdout


def test_the_packages_of_generated_code_stay_as_they_are():
    """buf.yaml leaves these three options to this test."""
    files = (service_pb2.DESCRIPTOR, *service_pb2.DESCRIPTOR.dependencies)
    options = [file.GetOptions() for file in files if file.package == "taktline.v1"]
    assert len(options) == len(list(ROOT.glob("protos/taktline/v1/*.proto")))
    assert {(each.csharp_namespace, each.go_package, each.java_package) for each in options} == {
        ("Taktline.V1", "taktline/v1;taktlinev1", "taktline.v1")
    }
