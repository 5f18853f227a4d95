"""Generates the Python code and type stubs of the schema: `generate.py [FOLDER]`."""

import sys
import sysconfig
from importlib.resources import files
from pathlib import Path
from shutil import which

from grpc_tools import protoc

PROTOS = Path(__file__).parent


def generate(folder: Path) -> int:
    """Writes below `folder`, and returns protoc's exit code."""
    scripts = sysconfig.get_path("scripts")
    common = [
        "protoc",
        f"--proto_path={PROTOS}",
        f"--proto_path={files('grpc_tools') / '_proto'}",
        *(
            f"--plugin={plugin}={which(plugin, path=scripts)}"
            for plugin in ("protoc-gen-mypy", "protoc-gen-mypy_grpc")
        ),
    ]
    schema = sorted(PROTOS.glob("taktline/*/*.proto"))
    services = [file for file in schema if "\nservice " in file.read_text(encoding="utf-8")]
    messages = [f"--python_out={folder}", f"--mypy_out=quiet:{folder}", *map(str, schema)]
    stubs = [f"--grpc_python_out={folder}", f"--mypy_grpc_out=quiet:{folder}", *map(str, services)]
    return int(protoc.main(common + messages) or protoc.main(common + stubs))


if __name__ == "__main__":
    sys.exit(generate(Path(sys.argv[1]) if len(sys.argv) > 1 else PROTOS))
