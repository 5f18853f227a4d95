"""Finds the source code that goes into the kernels, without running it.

numba freezes a constant, or the fields of a named tuple, into the machine code, whichever module
they come from. So all that a module with kernels imports counts, however indirectly.
"""

import re
from collections.abc import Iterator
from importlib.util import find_spec, resolve_name
from pathlib import Path
from pkgutil import iter_modules

# Parsing the modules would add a tenth of a second to every start.
_ENTRY = re.compile(r"^@(\w+\.)*entry\b", re.MULTILINE)
_IMPORT = re.compile(r"^[ \t]*(?:from (\S+) )?import (\([^)]*\)|.*)", re.MULTILINE)


def kernel_sources(package: str) -> dict[str, str]:
    """By name, the package's modules with an `@entry`, and what they import of its distribution."""
    own = f"{package.partition('.')[0]}."
    pending = [module for module in _modules_in(package) if _ENTRY.search(_source(module))]
    sources: dict[str, str] = {}
    while pending:
        module = pending.pop()
        if module not in sources:
            sources[module] = _source(module)
            pending += _imports(module, sources[module], own)
    return sources


def _modules_in(package: str) -> Iterator[str]:
    yield package
    for module in iter_modules(_folders(package), f"{package}."):
        yield from _modules_in(module.name) if module.ispkg else [module.name]


def _imports(module: str, source: str, own: str) -> Iterator[str]:
    """Those whose names begin with `own`."""
    package = module if _folders(module) else module.rpartition(".")[0]
    for origin, listed in _IMPORT.findall(source):
        names = re.findall(r"[\w.]+", listed)
        if not origin:
            yield from (name for name in names if name.startswith(own))
        elif f"{(origin := resolve_name(origin, package))}.".startswith(own):
            yield origin
            if _folders(origin):
                members = {each.name for each in iter_modules(_folders(origin))}
                yield from (f"{origin}.{name}" for name in names if name in members)


def _folders(module: str) -> list[str]:
    """Empty unless it is a package."""
    spec = find_spec(module)
    return list(spec.submodule_search_locations or []) if spec else []


def _source(module: str) -> str:
    spec = find_spec(module)
    if not (spec and spec.origin and Path(spec.origin).is_file()):
        return ""
    return Path(spec.origin).read_text("utf-8", "replace")
