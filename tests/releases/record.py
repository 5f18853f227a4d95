"""Records what the imported Taktline offers and writes, in a new folder beside this file.

python -m tests.releases.record NAME
"""

import json
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import taktline.v1
from tests.releases.exit_codes import CALLS, no_server
from tests.releases.stored_files import record_files
from tests.releases.stored_jobs import record_jobs, served
from tests.releases.surface import surface


def record(folder, scratch):
    folder.mkdir()
    record_protos(folder / "protos.binpb", scratch / "protos")
    write_rows(folder / "files.json", record_files(folder / "files"))
    write_rows(folder / "jobs.json", record_jobs(folder))
    write_rows(folder / "exit-codes.json", record_exit_codes(folder / "files", scratch))
    write_rows(folder / "surface.json", surface().items())


def record_protos(image, scratch):
    (copies := scratch / "taktline" / "v1").mkdir(parents=True)
    for file in Path(taktline.v1.__file__).parent.glob("*.proto"):
        shutil.copy(file, copies)
    buf = Path(sys.executable).with_name("buf")
    subprocess.run([buf, "build", scratch, "--exclude-source-info", "--output", image], check=True)


def record_exit_codes(files, scratch):
    folder = shutil.copytree(files, scratch / "files")
    with served(scratch / "data") as server, no_server() as nobody:
        for call in CALLS:
            words = call.format(server=server, no_server=nobody).split()
            command = [sys.executable, "-m", "taktline", *words]
            yield call, subprocess.run(command, cwd=folder, capture_output=True).returncode


def write_rows(path, rows):
    """A JSON list with an item in each row of the file."""
    text = ",\n".join(json.dumps(row, ensure_ascii=False) for row in rows)
    path.write_text(f"[\n{text}\n]\n", encoding="utf-8")


if __name__ == "__main__":
    [name] = sys.argv[1:]
    with tempfile.TemporaryDirectory() as scratch:
        record(Path(__file__).parent / name, Path(scratch))
