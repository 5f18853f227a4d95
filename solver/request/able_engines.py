"""Keeps an engine away from a problem with a feature that it does not declare."""

from taktline.model.errors import Fault, InputError
from taktline.model.options import CP_SAT_ENGINES, Engines
from taktline.model.problem import Feature
from taktline.v1.solution_pb2 import ENGINE_INTEGER_PROGRAM, Engine

_USERS_WORDS = {
    Feature.TRANSITIONS: "walks and setups",
    Feature.REACH: "places",
    Feature.U_SHAPE: "a U",
    Feature.SAFETY_MARGIN: "a safety margin",
}


def able_engines(engines: Engines, features: frozenset[Feature]) -> Engines:
    """The engines that handle all the features. Raises `InputError` if none does."""
    if able := frozenset(engine for engine in engines if features <= handled_by(engine)):
        return able
    unhandled = rule_names(features - frozenset.intersection(*map(handled_by, engines)))
    raise InputError([Fault("engine", f'it does not handle {unhandled}. Try the engine "hybrid"')])


def rule_names(features: frozenset[Feature]) -> str:
    """The features' rules, as the user knows them."""
    return ", ".join(sorted(_USERS_WORDS.get(feature, feature) for feature in features))


def handled_by(engine: Engine.ValueType) -> frozenset[Feature]:
    """The features that an engine declares. Only that engine is loaded to ask it."""
    if engine in CP_SAT_ENGINES:
        from taktline.exact.cpsat.constraints import HANDLES
    elif engine == ENGINE_INTEGER_PROGRAM:
        from taktline.exact.mip.program import HANDLES
    else:
        from taktline.heuristics.state.layout import HANDLES
    return HANDLES
