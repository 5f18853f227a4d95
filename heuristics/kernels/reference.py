"""Lets kernels pass a named tuple of arrays around as one pointer.

numba passes a tuple by value, seven words for each array in it. For a layout that is a hundred
words at every call, which is slow to run and far slower to compile.
"""

from typing import TYPE_CHECKING, Any, TypeVar

from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate
from numba.extending import infer_getattr, intrinsic, lower_getattr_generic, models, register_model

from taktline.heuristics.kernels.decorators import INTERPRETED


class Reference(types.Type):  # type: ignore[misc]
    """numba's type for a pointer to a named tuple."""

    def __init__(self, target: Any) -> None:
        self.target = target
        super().__init__(f"{target.instance_class.__name__}Reference")

    @property
    def key(self) -> Any:
        """What numba tells types apart by."""
        return self.target


class _Pointer(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, reference: Reference) -> None:
        pointer = manager.lookup(reference.target).get_value_type().as_pointer()
        super().__init__(manager, reference, pointer)


class _Fields(AttributeTemplate):  # type: ignore[misc]
    key = Reference

    def generic_resolve(self, reference: Reference, name: str) -> Any:
        return reference.target[reference.target.fields.index(name)]


def _read_field(context: Any, builder: Any, reference: Reference, pointer: Any, name: str) -> Any:
    field = cgutils.gep_inbounds(builder, pointer, 0, reference.target.fields.index(name))
    return builder.load(field)


def _refer(context: Any, target: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return cgutils.alloca_once_value(builder, arguments[0])

    return Reference(target)(target), generate


register_model(Reference)(_Pointer)
infer_getattr(_Fields)
lower_getattr_generic(Reference)(_read_field)

if TYPE_CHECKING or INTERPRETED:
    Fields = TypeVar("Fields")

    def by_reference(fields: Fields) -> Fields:
        """A pointer that stands for the tuple until the calling kernel returns."""
        return fields
else:
    by_reference = intrinsic(_refer)
