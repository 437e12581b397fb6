"""Short vectors as Numba values, with the usual operators.

They are LLVM's generic vectors, which it lowers to whatever the processor has: AVX-512, AVX2, SSE, NEON or scalars.
Integers wrap at the width of a lane, and a scalar on the right stands for that number in every lane.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

Vec = Any  # A vector inside compiled code. It never reaches Python.


class Vector(types.Type):
    def __init__(self, lane: Any, width: int) -> None:
        self.lane, self.width, self.is_float = lane, width, isinstance(lane, types.Float)
        super().__init__(f"Vector({lane} x {width})")


def _llvm(vector: Vector) -> Any:
    floats = {types.float32: ir.FloatType(), types.float64: ir.DoubleType()}
    return ir.VectorType(floats.get(vector.lane) or ir.IntType(vector.lane.bitwidth), vector.width)


@register_model(Vector)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, vector: Vector) -> None:
        super().__init__(manager, vector, _llvm(vector))


def _shuffle(builder: Any, value: Any, picks: list[int]) -> Any:
    return builder.shuffle_vector(value, value, ir.Constant(ir.VectorType(ir.IntType(32), len(picks)), picks))


def _broadcast(context: Any, builder: Any, value: Any, scalar: Any, vector: Vector) -> Any:
    lane = context.cast(builder, value, scalar, vector.lane)
    first = builder.insert_element(ir.Constant(_llvm(vector), None), lane, ir.IntType(32)(0))
    return _shuffle(builder, first, [0] * vector.width)


def _define_operator(function: Callable[..., Any], instruction: str) -> None:
    @type_callable(function)
    def infer(_context: Any) -> Any:
        def result(left, right):  # type: ignore[no-untyped-def]  # Numba copies this signature as text.
            fits = isinstance(left, Vector) and (right in (left, left.lane) or isinstance(right, types.Integer))
            return left if fits else None

        return result

    @lower_builtin(function, Vector, Vector)
    @lower_builtin(function, Vector, types.Number)
    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        (left, right), (vector, other) = values, signature.args
        if not isinstance(other, Vector):
            right = _broadcast(context, builder, right, other, vector)
        return getattr(builder, "f" * vector.is_float + instruction)(left, right)


for _name in ("add", "sub", "mul", "and_", "or_", "xor"):
    _define_operator(getattr(operator, _name), _name)
_define_operator(operator.iadd, "add")
_define_operator(operator.rshift, "lshr")


@type_callable(operator.getitem)
def _infer_lane(_context: Any) -> Any:
    return lambda vector, lane: vector.lane if isinstance(vector, Vector) and isinstance(lane, types.Integer) else None


@lower_builtin(operator.getitem, Vector, types.Integer)
def _lane(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
    return builder.extract_element(*values)


@intrinsic
def vector_of(_typing: Any, items: Any) -> Any:
    """Return a tuple of numbers as a vector of float64 if any is a float, and of int64 otherwise."""
    vector = Vector(types.float64 if types.float64 in items else types.int64, len(items))

    def emit(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        result = ir.Constant(_llvm(vector), None)
        for lane, (item, kind) in enumerate(zip(cgutils.unpack_tuple(builder, values[0]), items, strict=True)):
            result = builder.insert_element(
                result, context.cast(builder, item, kind, vector.lane), ir.IntType(32)(lane)
            )
        return result

    return vector(items), emit


def _address(context: Any, builder: Any, signature: Any, values: Any, vector: Vector) -> Any:
    array, index = signature.args[:2]
    parts = zip(cgutils.unpack_tuple(builder, values[1]), index, strict=True)
    offsets = [context.cast(builder, value, kind, types.intp) for value, kind in parts]
    data = context.make_array(array)(context, builder, values[0])
    item = cgutils.get_item_pointer(context, builder, array, data, offsets)
    return builder.bitcast(item, _llvm(vector).as_pointer())


def loader(width: int) -> Any:
    """Make ``load(array, index)``, which reads `width` items along the last axis, from the tuple `index` on."""

    @intrinsic
    def load(_typing: Any, array: Any, index: Any) -> Any:
        vector = Vector(array.dtype, width)

        def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            return builder.load(_address(context, builder, signature, values, vector), align=1)

        return (vector(array, index), emit) if len(index) == array.ndim and array.layout == "C" else None

    return load


@intrinsic
def store(_typing: Any, array: Any, index: Any, vector: Any) -> Any:
    """Write a vector along the last axis, from the tuple `index` on."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> None:
        builder.store(values[2], _address(context, builder, signature, values, vector), align=1)

    fits = vector.lane == array.dtype and len(index) == array.ndim and array.layout == "C"
    return (types.void(array, index, vector), emit) if fits else None


@intrinsic
def filled(_typing: Any, vector: Any, scalar: Any) -> Any:
    """Return a vector of the given one's type, with `scalar` in every lane."""

    def emit(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        return _broadcast(context, builder, values[1], scalar, vector)

    return vector(vector, scalar), emit


@intrinsic
def widen(_typing: Any, vector: Any, dtype: Any) -> Any:
    """Return unsigned lanes as lanes of a dtype that is at least as wide."""
    wide = Vector(getattr(dtype, "instance_type", None) or dtype.dtype, vector.width)

    def emit(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        return builder.zext(values[0], _llvm(wide))

    return wide(vector, dtype), emit


@intrinsic
def spread(_typing: Any, words: Any) -> Any:
    """Return a byte, 0 or 1, for each bit of a vector of 64-bit words: bit 0 of every byte, then bit 1, and so on."""
    result = Vector(types.uint8, 64 * words.width)

    def emit(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        copies = _shuffle(builder, values[0], list(range(words.width)) * 8)
        shifts = ir.Constant(copies.type, [bit for bit in range(8) for _ in range(words.width)])
        low_bits = ir.Constant(copies.type, [0x0101010101010101] * (8 * words.width))
        return builder.bitcast(builder.and_(builder.lshr(copies, shifts), low_bits), _llvm(result))

    return result(words), emit


@intrinsic
def lowest_bit(_typing: Any, word: Any) -> Any:
    """Return the position of the lowest set bit of a non-zero 64-bit word."""

    def emit(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        return builder.cttz(values[0], ir.IntType(1)(1))

    return types.int64(word), emit


@intrinsic
def bit_count(_typing: Any, word: Any) -> Any:
    def emit(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        return builder.ctpop(values[0])

    return types.int64(word), emit


@intrinsic
def prefetch(_typing: Any, array: Any, index: Any) -> Any:
    """Ask for the item at the tuple `index` ahead of its use. A processor that has no such hint does nothing."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> None:
        address = _address(context, builder, signature, values, Vector(types.uint8, 1))
        byte_pointer, flag = ir.IntType(8).as_pointer(), ir.IntType(32)
        kind = ir.FunctionType(ir.VoidType(), [byte_pointer, flag, flag, flag])
        hint = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        builder.call(hint, [builder.bitcast(address, byte_pointer), flag(0), flag(3), flag(1)])  # Read, keep, data.

    return types.void(array, index), emit
