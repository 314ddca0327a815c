"""`borrow`, by which a kernel handles a large NamedTuple of arrays through one pointer.

Numba passes a tuple field by field, and counts a reference to every array in it at each use. For
a tuple of forty arrays that is most of the time, both to compile and to run.
"""

from typing import Any

from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate
from numba.extending import infer_getattr, intrinsic, lower_getattr_generic, models, register_model


class _Borrowed(types.Type):
    def __init__(self, record: Any) -> None:
        self.record = record
        super().__init__(f"borrowed({record})")


@register_model(_Borrowed)
class _Pointer(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: _Borrowed) -> None:
        super().__init__(manager, kind, manager.lookup(kind.record).get_value_type().as_pointer())


@infer_getattr
class _Fields(AttributeTemplate):
    key = _Borrowed

    def generic_resolve(self, kind: _Borrowed, name: str) -> Any:  # type: ignore[override]
        field = kind.record[kind.record.fields.index(name)]
        return _Borrowed(field) if isinstance(field, types.BaseNamedTuple) else field


@lower_getattr_generic(_Borrowed)
def _field(context: Any, builder: Any, kind: _Borrowed, pointer: Any, name: str) -> Any:
    place = kind.record.fields.index(name)
    field, address = kind.record[place], cgutils.gep_inbounds(builder, pointer, 0, place)
    if isinstance(field, types.BaseNamedTuple):
        return address
    if not isinstance(field, types.Array):
        return builder.load(address)
    array = context.make_array(field)(context, builder, builder.load(address))
    array.meminfo = cgutils.get_null_value(array.meminfo.type)  # so nothing is counted
    return array._getvalue()


@intrinsic
def _borrow(_: Any, record: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return cgutils.alloca_once_value(builder, arguments[0])

    return _Borrowed(record)(record), generate


# Only for a kernel's own arguments, which outlive it. The result has the tuple's attributes.
borrow: Any = _borrow
