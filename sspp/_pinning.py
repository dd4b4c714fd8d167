"""Long-lived buffers that kernels take by one address.

numba unpacks a tuple of arrays on every call from Python, and spreads it over a hundred arguments in every call
between its own functions. The first costs as much as a search, and the second much of the wait for the compiler.
"""

import struct
from collections.abc import Iterator
from dataclasses import fields
from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba.core import types
from numba.core.imputils import lower_getattr_generic
from numba.core.typing.templates import AttributeTemplate, infer_getattr
from numba.extending import NativeValue, models, register_model, unbox
from numba.np.arrayobj import populate_array
from numpy.typing import DTypeLike, NDArray

_WORD = ir.IntType(64)
_CACHE_LINE = 64


class Pinned:
    """The base of a frozen dataclass of contiguous arrays, ints, floats and other pinned values.

    It keeps a table of their addresses, shapes and values, a word for each, from which a kernel reads its fields.
    """

    def __post_init__(self) -> None:
        values = {field.name: getattr(self, field.name) for field in fields(self)}  # type: ignore[arg-type]
        table = np.array([word for value in values.values() for word in _words_for(value)], np.int64)
        layout = _Layout(type(self), tuple((name, numba.typeof(value)) for name, value in values.items()))
        self.__dict__.update(_table=table, _address=table.ctypes.data, _numba_type_=layout)

    def __reduce__(self) -> tuple[type, tuple[Any, ...]]:
        """A copy needs a table of its own."""
        return type(self), tuple(getattr(self, field.name) for field in fields(self))  # type: ignore[arg-type]


def columns(shape: int | tuple[int, ...], dtype: DTypeLike = np.float64) -> NDArray[Any]:
    """Zeros that begin on a cache line, so that no vector straddles two."""
    size = int(np.prod(shape)) * np.dtype(dtype).itemsize
    room = np.zeros(size + _CACHE_LINE, np.uint8)
    first = -room.ctypes.data % _CACHE_LINE
    return room[first : first + size].view(dtype).reshape(shape)


def _words_for(value: object) -> Iterator[int]:
    if isinstance(value, Pinned):
        yield value.__dict__["_address"]
    elif isinstance(value, np.ndarray) and value.flags.c_contiguous:
        yield from (value.ctypes.data, *value.shape)
    elif isinstance(value, float):
        yield from struct.unpack("q", struct.pack("d", value))
    elif type(value) is int:
        yield value
    else:
        raise TypeError(f"cannot pin {value!r}")


class _Layout(types.Type):
    def __init__(self, instance_class: type, members: tuple[tuple[str, Any], ...]) -> None:
        self.instance_class, self.members = instance_class, members
        super().__init__(f"{instance_class.__name__}({', '.join(f'{name}: {kind}' for name, kind in members)})")

    @property
    def mangling_args(self) -> tuple[str, tuple[()]]:
        return self.instance_class.__name__, ()

    @property
    def words(self) -> int:
        return self.find("")[1]

    def find(self, wanted: str) -> tuple[Any, int]:
        """A field's type, or None, and its first word."""
        word = 0
        for name, kind in self.members:
            if name == wanted:
                return kind, word
            word += 1 + getattr(kind, "ndim", 0)
        return None, word


@register_model(_Layout)
class _Address(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, layout: _Layout) -> None:
        super().__init__(manager, layout, ir.ArrayType(_WORD, layout.words).as_pointer())


@infer_getattr
class _Fields(AttributeTemplate):  # type: ignore[misc]
    key = _Layout

    def generic_resolve(self, layout: _Layout, name: str) -> Any:
        return layout.find(name)[0]


@unbox(_Layout)  # type: ignore[untyped-decorator]
def _unbox(layout: _Layout, pinned: Any, call: Any) -> Any:
    address = call.pyapi.object_getattr_string(pinned, "_address")
    table = call.builder.bitcast(call.pyapi.long_as_voidptr(address), call.context.get_value_type(layout))
    call.pyapi.decref(address)
    return NativeValue(table, is_error=call.pyapi.c_api_error())


@lower_getattr_generic(_Layout)  # type: ignore[untyped-decorator]
def _read_field(context: Any, builder: Any, layout: _Layout, table: Any, name: str) -> Any:
    def read(word: int, llvm_type: Any) -> Any:
        address = builder.gep(table, [_WORD(0), _WORD(word)], inbounds=True)
        value = builder.load(builder.bitcast(address, llvm_type.as_pointer()))
        value.set_metadata("invariant.load", builder.module.add_metadata([]))
        if size := _table_bytes(llvm_type):
            value.set_metadata("dereferenceable", builder.module.add_metadata([_WORD(size)]))
            value.set_metadata("align", builder.module.add_metadata([_WORD(8)]))
        return value

    kind, word = layout.find(name)
    if not isinstance(kind, types.Array):
        return read(word, context.get_value_type(kind))
    array = context.make_array(kind)(context, builder)
    shape = [read(word + 1 + axis, _WORD) for axis in range(kind.ndim)]
    strides = [_WORD(context.get_abi_sizeof(context.get_data_type(kind.dtype)))]
    for length in shape[:0:-1]:
        strides.insert(0, builder.mul(strides[0], length))
    populate_array(array, read(word, array.data.type), shape, strides, strides[-1], meminfo=None)
    return array._getvalue()


def mark_tables(module: ir.Module) -> None:
    """Tell LLVM that a table can always be read. Else a read stays inside its loop, which then cannot vectorise."""
    for function in module.functions:
        for argument in function.args:
            if size := _table_bytes(argument.type):
                argument.attributes.dereferenceable, argument.attributes.align = size, 8


def _table_bytes(llvm_type: Any) -> int:
    pointee = getattr(llvm_type, "pointee", None)
    return 8 * pointee.count if isinstance(pointee, ir.ArrayType) and pointee.element == _WORD else 0
