"""Files that cannot be read."""

import errno
import sys
from pathlib import Path

import pytest

from taktline import InputError, read_line, read_solution


@pytest.mark.parametrize("read", [read_line, read_solution])
@pytest.mark.parametrize("platform", ["win32", "linux"])
def test_on_windows_a_locked_file_may_be_open_in_excel(monkeypatch, read, platform):
    def locked(*_):
        raise PermissionError(errno.EACCES, "Permission denied")

    with monkeypatch.context() as patch, pytest.raises(InputError) as caught:
        patch.setattr(sys, "platform", platform)
        patch.setattr(Path, "open", locked)
        read("line.xlsx")
    assert str(caught.value).startswith("line.xlsx: the file cannot be read: Permission denied.")
    assert ("close it in Excel" in str(caught.value)) == (platform == "win32")
