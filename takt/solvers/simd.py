"""SIMD for kernels: a vector of 64 floats as one value, held in the processor's vector registers.

A loop over an array would go through memory at each step, and that is most of the work of pricing a move. LLVM cuts
these values to whatever registers the machine has. No index is checked.
"""

from collections.abc import Callable
from typing import Any, NewType, cast

import numpy as np
from llvmlite import ir
from numba.core import cgutils, types
from numba.extending import intrinsic, models, register_model
from numpy.typing import NDArray

LANES = 64
Lanes = NewType("Lanes", object)
Singles = NDArray[np.float32]
single = cast(Callable[[float], float], np.float32)
# In place of infinity, which kernels are compiled not to expect.
HUGE = 1e30

_VECTOR = ir.VectorType(ir.FloatType(), LANES)
_WHOLE = ir.VectorType(ir.IntType(32), LANES)
_FAST = ("nnan", "nsz", "contract")


def aligned(rows: int, width: int) -> Singles:
    """Zeros that begin at a cache line."""
    room = np.zeros(rows * width + 16, dtype=np.float32)
    return room[-room.ctypes.data % 64 // 4 :][: rows * width].reshape(rows, width)


class LanesType(types.Type):
    pass


@register_model(LanesType)
class _LanesModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _VECTOR)


_lanes = LanesType("lanes")


def _address(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, values[0]).data
    return builder.bitcast(builder.gep(data, [values[1]]), _VECTOR.as_pointer())


def _broadcast(builder: Any, value: Any) -> Any:
    first = builder.insert_element(_VECTOR(None), value, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, _WHOLE(None))


def _load(_: Any, array: Any, index: Any) -> Any:
    def code(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_address(context, builder, signature, values), align=4)

    return _lanes(array, types.int64), code


def _store(_: Any, array: Any, index: Any, lanes: Any) -> Any:
    def code(context: Any, builder: Any, signature: Any, values: Any) -> None:
        builder.store(values[2], _address(context, builder, signature, values), align=4)

    return types.void(array, types.int64, _lanes), code


def _filled(_: Any, value: Any) -> Any:
    return _lanes(types.float32), lambda _context, builder, _signature, values: _broadcast(builder, values[0])


def _plus(_: Any, left: Any, right: Any) -> Any:
    return _lanes(_lanes, _lanes), lambda _context, builder, _signature, values: builder.fadd(*values, flags=_FAST)


def _scaled(_: Any, lanes: Any, factor: Any) -> Any:
    def code(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        return builder.fmul(values[0], _broadcast(builder, values[1]), flags=_FAST)

    return _lanes(_lanes, types.float32), code


def _lesser(_: Any, left: Any, right: Any) -> Any:
    def code(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        return builder.select(builder.fcmp_ordered("<", *values, flags=_FAST), *values, flags=_FAST)

    return _lanes(_lanes, _lanes), code


def _minus(_: Any, left: Any, right: Any) -> Any:
    return _lanes(_lanes, _lanes), lambda _context, builder, _signature, values: builder.fsub(*values, flags=_FAST)


def _greater(_: Any, left: Any, right: Any) -> Any:
    def code(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        return builder.select(builder.fcmp_ordered(">", *values, flags=_FAST), *values, flags=_FAST)

    return _lanes(_lanes, _lanes), code


def _from_bits(_: Any, lanes: Any) -> Any:
    def code(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        return builder.bitcast(builder.fptosi(values[0], _WHOLE), _VECTOR)

    return _lanes(_lanes), code


def _to_bits(_: Any, lanes: Any) -> Any:
    def code(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        return builder.sitofp(builder.bitcast(values[0], _WHOLE), _VECTOR)

    return _lanes(_lanes), code


def _least(_: Any, lanes: Any) -> Any:
    def code(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        kind = ir.FunctionType(ir.FloatType(), [_VECTOR])
        reduce = cgutils.get_or_insert_function(builder.module, kind, f"llvm.vector.reduce.fmin.v{LANES}f32")
        return builder.call(reduce, values, fastmath=_FAST)

    return types.float32(_lanes), code


def _at_most(_: Any, lanes: Any, value: Any) -> Any:
    def code(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        chosen = builder.fcmp_ordered("<=", values[0], _broadcast(builder, values[1]))
        return builder.bitcast(chosen, ir.IntType(LANES))

    return types.int64(_lanes, types.float32), code


def _first_lane(_: Any, bits: Any) -> Any:
    def code(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        return builder.cttz(values[0], ir.IntType(1)(0))

    return types.int64(types.int64), code


load: Callable[[Singles, Any], Lanes] = intrinsic(_load)
store: Callable[[Singles, Any, Lanes], None] = intrinsic(_store)
filled: Callable[[Any], Lanes] = intrinsic(_filled)
plus: Callable[[Lanes, Lanes], Lanes] = intrinsic(_plus)
scaled: Callable[[Lanes, Any], Lanes] = intrinsic(_scaled)
lesser: Callable[[Lanes, Lanes], Lanes] = intrinsic(_lesser)
minus: Callable[[Lanes, Lanes], Lanes] = intrinsic(_minus)
greater: Callable[[Lanes, Lanes], Lanes] = intrinsic(_greater)
from_bits: Callable[[Lanes], Lanes] = intrinsic(_from_bits)  # The floats whose bit patterns are these numbers.
to_bits: Callable[[Lanes], Lanes] = intrinsic(_to_bits)
least: Callable[[Lanes], float] = intrinsic(_least)
at_most: Callable[[Lanes, Any], int] = intrinsic(_at_most)  # A bit for each lane that does not exceed the value.
first_lane: Callable[[int], int] = intrinsic(_first_lane)
