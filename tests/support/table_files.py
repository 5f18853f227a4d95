"""Writes the tables of a test, and reads them as a user would."""

import io
import zipfile
from pathlib import Path

import openpyxl
import pytest

from taktline import InputError, read_line


def workbook(merged=(), **sheets):
    """Each sheet is a list of rows. A cell may be a pair of a value and its number format."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for number, row in enumerate(rows, 1):
            for column, content in enumerate(row, 1):
                cell = sheet.cell(number, column)
                if isinstance(content, tuple):
                    cell.value, cell.number_format = content
                else:
                    cell.value = content
    for cells in merged:
        book.worksheets[0].merge_cells(cells)
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


def parts_of(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def zipped(parts):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return stream.getvalue()


def patched(data, old, new):
    """The workbook with a change to its first sheet that openpyxl would not make."""
    parts, sheet = parts_of(data), "xl/worksheets/sheet1.xml"
    assert old in parts[sheet]
    return zipped(parts | {sheet: parts[sheet].replace(old, new)})


def graph(line):
    return {task.id: (task.duration, sorted(task.predecessors)) for task in line.tasks}


class Planner:
    """Works in the current folder, so that messages have short names in them."""

    def __init__(self, caplog):
        self._caplog = caplog

    def save(self, content, name=None):
        data = content.encode() if isinstance(content, str) else content
        path = Path(name or ("t.xlsx" if data.startswith(b"PK") else "t.csv"))
        path.write_bytes(data)
        self._caplog.clear()
        return path

    def read(self, content, name=None, **keywords):
        return read_line(self.save(content, name), needs_cycle=False, **keywords)

    def fault(self, content, name=None, **keywords):
        """The only one."""
        with pytest.raises(InputError) as caught:
            self.read(content, name, **keywords)
        [fault] = caught.value.faults
        return str(fault)

    @property
    def notes(self):
        return "\n".join(self._caplog.messages)
