"""`borrow`, by which a kernel handles a large NamedTuple of arrays through one pointer.

Numba passes a tuple field by field, and counts a reference to every array in it at each use. For
a tuple of forty arrays that is most of the time, both to compile and to run.

That is safe for a kernel's own arguments: the caller holds them until it returns, so nothing needs
counting. A borrowed array, or a slice of one, must not be returned.

A borrowed array takes no negative index. Allowing for one costs the joins a quarter of their time.
To find a slip, run `make bounds`.
"""

import operator
from typing import Any

from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate
from numba.extending import (
    infer_getattr,
    intrinsic,
    lower_builtin,
    lower_getattr_generic,
    models,
    register_model,
)
from numba.np import arrayobj


class _Borrowed(types.Type):
    """The type of a pointer to a tuple. Reading a field loads just that field."""

    def __init__(self, record: Any) -> None:
        self.record = record
        super().__init__(f"borrowed({record})")


class _BorrowedArray(types.Array):
    """A type of its own only so that indexing it can be compiled differently."""

    def __init__(self, array: Any) -> None:
        super().__init__(array.dtype, array.ndim, array.layout, name=f"borrowed({array})")


register_model(_BorrowedArray)(models.ArrayModel)


@register_model(_Borrowed)
class _Pointer(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: _Borrowed) -> None:
        super().__init__(manager, kind, manager.lookup(kind.record).get_value_type().as_pointer())


@infer_getattr
class _Fields(AttributeTemplate):
    key = _Borrowed

    def generic_resolve(self, kind: _Borrowed, name: str) -> Any:  # type: ignore[override]
        field = kind.record[kind.record.fields.index(name)]
        if isinstance(field, types.Array):
            return _BorrowedArray(field)
        return _Borrowed(field) if isinstance(field, types.BaseNamedTuple) else field


@lower_getattr_generic(_Borrowed)
def _field(context: Any, builder: Any, kind: _Borrowed, pointer: Any, name: str) -> Any:
    place = kind.record.fields.index(name)
    field = kind.record[place]
    address = cgutils.gep_inbounds(builder, pointer, 0, place)
    if isinstance(field, types.BaseNamedTuple):
        return address
    if not isinstance(field, types.Array):
        return builder.load(address)
    array = context.make_array(field)(context, builder, builder.load(address))
    array.meminfo = cgutils.get_null_value(array.meminfo.type)  # so nothing is counted
    return array._getvalue()


def _with_unsigned_index(lower: Any) -> Any:
    """Numba tests each signed index for being negative, and an unsigned one not."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        array, index, *value = signature.args
        unsigned = {types.intp: types.uintp, types.UniTuple(types.intp, 2): _TWO_UNSIGNED}
        signature = signature.return_type(array, unsigned.get(index, index), *value)
        return lower(context, builder, signature, arguments)

    return generate


_TWO_UNSIGNED = types.UniTuple(types.uintp, 2)
for _index, _get in (
    (types.Integer, arrayobj.getitem_arraynd_intp),
    (types.UniTuple, arrayobj.getitem_array_tuple),
):
    lower_builtin(operator.getitem, _BorrowedArray, _index)(_with_unsigned_index(_get))
    lower_builtin(operator.setitem, _BorrowedArray, _index, types.Any)(
        _with_unsigned_index(arrayobj.setitem_array)
    )


@intrinsic
def _borrow(_: Any, record: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return cgutils.alloca_once_value(builder, arguments[0])  # a copy on the kernel's stack

    return _Borrowed(record)(record), generate


borrow: Any = _borrow  # the result has the tuple's attributes


def field_reader(name: str) -> Any:
    """Compile `read(borrowed)`, which gives that field. Numba's `getattr` takes no such tuple."""

    @intrinsic
    def read(typing_context: Any, kind: _Borrowed) -> Any:
        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            return _field(context, builder, kind, arguments[0], name)

        return typing_context.resolve_getattr(kind, name)(kind), generate

    return read
