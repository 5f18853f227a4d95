"""Keeps an engine away from a problem with a feature that it does not declare."""

from taktline.model.errors import Fault, InputError
from taktline.model.options import Engines
from taktline.model.problem import Feature
from taktline.v1.solution_pb2 import ENGINE_CP_SAT, ENGINE_INTEGER_PROGRAM, Engine


def able_engines(engines: Engines, features: frozenset[Feature]) -> Engines:
    """Those that handle all the features. Raises `InputError` if none does."""
    if able := frozenset(engine for engine in engines if features <= handled_by(engine)):
        return able
    unhandled = sorted(features - frozenset.intersection(*map(handled_by, engines)))
    message = f'it does not handle {", ".join(unhandled)}. Try the engine "hybrid"'
    raise InputError([Fault("engine", message)])


def handled_by(engine: Engine.ValueType) -> frozenset[Feature]:
    """What the engine declares. Only that engine is loaded for it."""
    if engine == ENGINE_CP_SAT:
        from taktline.exact.cpsat.constraints import HANDLES
    elif engine == ENGINE_INTEGER_PROGRAM:
        from taktline.exact.mip.program import HANDLES
    else:
        from taktline.heuristics.state.layout import HANDLES
    return HANDLES
