"""The cache's key and files, and the detached compile, on two tiny kernels in place of the real."""

import inspect
import os
import signal
import subprocess
import sys
import time
from importlib import import_module
from pathlib import Path
from types import SimpleNamespace

import numba
import pytest
from serving import PATIENCE

from taktline.heuristics.kernels import cache as kernel_cache
from taktline.heuristics.kernels import decorators as kernel
from taktline.heuristics.kernels import loader as kernel_loader
from taktline.heuristics.kernels.cache import SOURCE_FOLDERS, CacheFolder, cache_folder, cache_key
from taktline.heuristics.kernels.compiler_process import compiler_lock
from taktline.heuristics.kernels.loader import KernelLoader

TINY = """
import os, time
from pathlib import Path
from taktline.heuristics.kernels.decorators import entry

@entry
def double(number):
    return 2 * number

@entry
def square(number):
    return number * number

def step(function):
    here = Path(__file__).parent
    if os.getpid() != {test}:
        (here / f"{{os.getpid()}}.pid").touch()
        while (here / "hold").exists():
            time.sleep(0.01)
    function(1)

STEPS = (lambda: step(double), lambda: step(square))
"""


class Tiny:
    def __init__(self, home, monkeypatch):
        self.home = home
        self.path = home / "cache" / cache_folder().path.name
        self._patch = monkeypatch
        (home / "tiny.py").write_text(TINY.format(test=os.getpid()))
        monkeypatch.syspath_prepend(home)

    def loader(self):
        """As a new process would have it."""
        folder = CacheFolder(self.path)
        self._patch.setattr(kernel, "cache_folder", lambda: folder)
        sys.modules.pop("tiny", None)
        return KernelLoader("tiny", folder)

    def load(self, loader=None):
        """Returns how many kernels this process had to compile."""
        assert (loader or self.loader()).load(lambda: False)
        tiny = sys.modules["tiny"]
        assert (tiny.double(7), tiny.square(7)) == (14, 49)
        return len(tiny.double.stats.cache_misses) + len(tiny.square.stats.cache_misses)

    def compilers(self, count):
        """Their ids, once so many have begun a step."""
        deadline = time.monotonic() + PATIENCE
        while len(found := list(self.home.glob("*.pid"))) < count:
            assert time.monotonic() < deadline
            time.sleep(0.01)
        return [int(file.stem) for file in found]


@pytest.fixture
def tiny(tmp_path, monkeypatch):
    yield Tiny(tmp_path, monkeypatch)
    (tmp_path / "hold").unlink(missing_ok=True)
    sys.modules.pop("tiny", None)


@pytest.mark.parametrize(
    "damage",
    [
        lambda data: b"",
        lambda data: data[: len(data) // 2],
        lambda data: b"garbage" * 100,
        lambda data: data[:-9] + bytes([data[-9] ^ 1]) + data[-8:],
    ],
    ids=["empty", "truncated", "garbage", "one bit"],
)
def test_a_damaged_file_is_compiled_again(tiny, damage):
    assert tiny.load() == 2
    files = list(tiny.path.glob("*.kernel"))
    for file in (files[0], tiny.path / "contents"):
        file.write_bytes(damage(file.read_bytes()))
        assert not tiny.loader().is_compiled()
        assert tiny.load() == (file in files)
        assert tiny.loader().is_compiled()
    assert tiny.load() == 0


def test_a_read_only_cache_is_used(tiny, monkeypatch):
    def deny(*_, **__):
        raise PermissionError

    tiny.load()
    for name in ("write_bytes", "touch", "mkdir"):
        monkeypatch.setattr(Path, name, deny)
    assert tiny.load() == 0
    next(tiny.path.glob("*.kernel")).unlink()
    assert [tiny.load(), tiny.load()] == [1, 1]


def test_a_cache_that_cannot_be_written_is_done_without(tiny, monkeypatch):
    (tiny.home / "cache").touch()
    monkeypatch.delattr(subprocess, "Popen")
    loader = tiny.loader()
    loader.start_compiler(2)
    assert not loader.load(lambda: True)
    assert tiny.load(loader) == 2
    assert loader.is_compiled()


def test_the_variable_names_the_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("TAKTLINE_CACHE", "here")
    assert cache_folder.__wrapped__().path.parent == tmp_path / "here"


def test_compilers_run_side_by_side_and_outlive_their_caller_and_its_ctrl_c(tiny):
    (tiny.home / "hold").touch()
    program = (
        "import os, signal\n"
        "from taktline.heuristics.kernels.loader import KernelLoader\n"
        "from taktline.heuristics.kernels.cache import cache_folder\n"
        "KernelLoader('tiny', cache_folder()).start_compiler(2, low_priority=True)\n"
        "os.killpg(os.getpid(), signal.SIGINT)"
    )
    subprocess.run(  # This returns only once nobody holds the pipes.
        [sys.executable, "-c", program],
        cwd=tiny.home,
        env=os.environ | {"TAKTLINE_CACHE": "cache"},
        capture_output=True,
        start_new_session=True,
        timeout=PATIENCE,
    )
    lower = min(os.getpriority(os.PRIO_PROCESS, 0) + kernel_loader.NICENESS, 19)
    assert [os.getpriority(os.PRIO_PROCESS, pid) for pid in tiny.compilers(2)] == [lower, lower]
    loader = tiny.loader()
    loader.start_compiler(2)
    assert not loader.load(lambda: True)
    (tiny.home / "hold").unlink()
    assert tiny.load(loader) == 0
    assert len(tiny.compilers(2)) == 2


def test_the_caller_makes_up_for_a_killed_compiler(tiny):
    (tiny.home / "hold").touch()
    loader = tiny.loader()
    loader.start_compiler(1)
    os.kill(*tiny.compilers(1), signal.SIGKILL)
    assert tiny.load(loader) == 2
    assert tiny.loader().is_compiled()


@pytest.mark.parametrize("executable", ["false", "no-such-python"])
def test_the_caller_makes_up_for_a_compiler_that_fails(tiny, monkeypatch, executable):
    monkeypatch.setattr(sys, "executable", executable)
    loader = tiny.loader()
    loader.start_compiler(1)
    assert tiny.load(loader) == 2


def test_a_stuck_compiler_is_not_waited_for_for_ever(tiny, monkeypatch):
    monkeypatch.setattr(kernel_loader, "LONGEST_WAIT_SECONDS", 0.1)
    with compiler_lock(CacheFolder(tiny.path)):
        assert tiny.load() == 2


def test_on_windows_the_compiler_is_detached_by_flags(tiny, monkeypatch):
    """The values are those of the process creation flags. Popen refuses `process_group` there."""
    calls = []
    windows = SimpleNamespace(
        Popen=lambda *_, **keywords: calls.append(keywords) or SimpleNamespace(wait=lambda: 0),
        DEVNULL=subprocess.DEVNULL,
        CREATE_NO_WINDOW=0x08000000,
        CREATE_NEW_PROCESS_GROUP=0x200,
        BELOW_NORMAL_PRIORITY_CLASS=0x4000,
    )
    monkeypatch.setattr(kernel_loader, "subprocess", windows)
    system = SimpleNamespace(platform="win32", executable=sys.executable, path=sys.path)
    monkeypatch.setattr(kernel_loader, "sys", system)
    for low_priority in (False, True):
        tiny.loader().start_compiler(2, low_priority)
    assert [call["creationflags"] for call in calls] == [0x08000200, 0x08004200]
    assert "process_group" not in calls[0]


def test_the_key_covers_each_source_file_in_the_folders(tmp_path):
    used = ["fast/deep/sweep.py", "model/sizes.py", "model/far/away.py"]
    unused = ["report/wording.py", "fast/deep/sweep.pyc"]
    for name in used + unused:
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).touch()
    folders = [tmp_path / "fast", tmp_path / "model"]
    for name in used + unused:
        before = cache_key(folders)
        (tmp_path / name).write_text("LIMIT = 2\n")
        assert (cache_key(folders) != before) == (name in used), name


def test_the_key_covers_the_home_of_all_that_a_real_kernel_can_name():
    import_module("taktline.heuristics.compile_kernels")
    homes = set()
    for name, module in list(sys.modules.items()):
        members = list(vars(module).values()) if name.startswith("taktline.") else []
        if any(numba.extending.is_jitted(each) and each.__module__ == name for each in members):
            homes |= {getattr(inspect.getmodule(each), "__name__", "") for each in members}
    homes = {name for name in homes if name.startswith("taktline.")}
    assert any(name.startswith("taktline.model.") for name in homes)
    for name in homes:
        assert any(map(Path(sys.modules[name].__file__).is_relative_to, SOURCE_FOLDERS)), name


@pytest.mark.parametrize("probe", ["get_host_cpu_name", "get_host_cpu_features"])
def test_the_key_covers_the_processor(monkeypatch, probe):
    monkeypatch.setattr(numba.config, "CPU_NAME", None)
    monkeypatch.setattr(numba.config, "CPU_FEATURES", None)
    before = cache_key(SOURCE_FOLDERS)
    monkeypatch.setattr(kernel_cache, probe, lambda: "another")
    assert cache_key(SOURCE_FOLDERS) != before
