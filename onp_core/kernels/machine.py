"""Machine operations that numba lacks: bit counts, raw loads and eight words at once.

A bitset is passed as its address, which spares the inner loops numba's reference
counting. Words are int64 throughout, since numba mixes signed and unsigned as floats.
LLVM lowers `Lanes` to whichever vector instructions the processor has.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core.cgutils import create_struct_proxy
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from onp_core.kernels.layout import LANES

_WORD = ir.IntType(64)
_INDEX = ir.IntType(32)
_VECTOR = ir.VectorType(_WORD, LANES)


class Lanes(types.Type):
    def __init__(self) -> None:
        super().__init__(name="OnpLanes")


@register_model(Lanes)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, _VECTOR)


_word = types.int64
_lanes = Lanes()


def _operation(signature: Any) -> Callable[[Any], Any]:
    """Turn `emit(builder, *operands)` into a function that kernels can call."""

    def define(emit: Any) -> Any:
        def generate(_context: Any, builder: Any, _signature: Any, operands: Any) -> Any:
            return emit(builder, *operands)

        typers = (
            lambda context, a: (signature, generate),
            lambda context, a, b: (signature, generate),
            lambda context, a, b, c: (signature, generate),
            lambda context, a, b, c, d: (signature, generate),
        )
        return intrinsic(typers[len(signature.args) - 1])

    return define


def _llvm(builder: Any, name: str, returns: Any, *operands: Any) -> Any:
    kind = ir.FunctionType(returns, [operand.type for operand in operands])
    return builder.call(builder.module.declare_intrinsic(name, fnty=kind), operands)


def _pointer(builder: Any, address: Any, index: Any, kind: Any) -> Any:
    words = builder.inttoptr(address, _WORD.as_pointer())
    return builder.bitcast(builder.gep(words, [index]), kind.as_pointer())


def _spread(builder: Any, word: Any) -> Any:
    first = builder.insert_element(_VECTOR(None), word, _INDEX(0))
    return builder.shuffle_vector(first, first, ir.VectorType(_INDEX, LANES)(None))


def _address_of(_context: Any, array: Any) -> Any:
    def generate(context: Any, builder: Any, _signature: Any, operands: Any) -> Any:
        return builder.ptrtoint(create_struct_proxy(array)(context, builder, *operands).data, _WORD)

    return _word(array), generate


address_of = intrinsic(_address_of)


@_operation(_word(_word, _word))
def lesser(builder: Any, one: Any, other: Any) -> Any:
    """`min` for two words. numba's own is compiled anew for each mix of arguments."""
    return builder.select(builder.icmp_signed("<", one, other), one, other)


@_operation(_word(_word, _word))
def greater(builder: Any, one: Any, other: Any) -> Any:
    return builder.select(builder.icmp_signed(">", one, other), one, other)


@_operation(_word(_word))
def lowest_bit(builder: Any, word: Any) -> Any:
    return _llvm(builder, "llvm.cttz.i64", _WORD, word, ir.IntType(1)(0))


@_operation(_word(_word))
def count_bits(builder: Any, word: Any) -> Any:
    return _llvm(builder, "llvm.ctpop.i64", _WORD, word)


@_operation(_word(_word, _word))
def load(builder: Any, address: Any, index: Any) -> Any:
    return builder.load(_pointer(builder, address, index, _WORD))


@_operation(_word(_word, _word))
def load_half(builder: Any, address: Any, index: Any) -> Any:
    """From an array of int32."""
    halves = builder.inttoptr(address, _INDEX.as_pointer())
    return builder.sext(builder.load(builder.gep(halves, [index])), _WORD)


@_operation(_word(_word, _word, _word))
def store(builder: Any, address: Any, index: Any, word: Any) -> Any:
    builder.store(word, _pointer(builder, address, index, _WORD))
    return word


@_operation(_word(_word, _word))
def fetch_and_add(builder: Any, address: Any, amount: Any) -> Any:
    counter = builder.inttoptr(address, _WORD.as_pointer())
    return builder.atomic_rmw("add", counter, amount, "monotonic")


@_operation(_lanes(_word))
def spread(builder: Any, word: Any) -> Any:
    return _spread(builder, word)


@_operation(_lanes(_word, _word))
def load_lanes(builder: Any, address: Any, index: Any) -> Any:
    return builder.load(_pointer(builder, address, index, _VECTOR), align=8)


@_operation(_lanes(_word, _word, _lanes))
def store_lanes(builder: Any, address: Any, index: Any, lanes: Any) -> Any:
    builder.store(lanes, _pointer(builder, address, index, _VECTOR), align=8)
    return lanes


@_operation(_lanes(_lanes, _lanes, _word))
def funnel(builder: Any, upper: Any, lower: Any, places: Any) -> Any:
    """`lower` shifted down by 1 to 63 places, filled from `upper`."""
    return _llvm(builder, f"llvm.fshr.v{LANES}i64", _VECTOR, upper, lower, _spread(builder, places))


@_operation(_lanes(_lanes))
def count_lane_bits(builder: Any, lanes: Any) -> Any:
    return _llvm(builder, f"llvm.ctpop.v{LANES}i64", _VECTOR, lanes)


@_operation(_word(_lanes))
def sum_lanes(builder: Any, lanes: Any) -> Any:
    return _llvm(builder, f"llvm.vector.reduce.add.v{LANES}i64", _WORD, lanes)


@_operation(_lanes(_word, _word, _word))
def gather(builder: Any, address: Any, byte: Any, stride: Any) -> Any:
    """Lane i is the word at `byte + i * stride` bytes, on a little-endian machine."""
    lanes = _VECTOR(None)
    address = builder.add(address, byte)
    for lane in range(LANES):
        word = builder.load(builder.inttoptr(address, _WORD.as_pointer()), align=1)
        lanes = builder.insert_element(lanes, word, _INDEX(lane))
        address = builder.add(address, stride)
    return lanes


@_operation(_lanes(_word, _word, _word, _lanes))
def scatter_bits(builder: Any, address: Any, byte: Any, stride: Any, lanes: Any) -> Any:
    """Set each lane's bits in the word that `gather` would take it from."""
    address = builder.add(address, byte)
    for lane in range(LANES):
        word = builder.inttoptr(address, _WORD.as_pointer())
        bits = builder.extract_element(lanes, _INDEX(lane))
        builder.store(builder.or_(builder.load(word, align=1), bits), word, align=1)
        address = builder.add(address, stride)
    return lanes


@_operation(_lanes(_lanes, _lanes))
def weighed(builder: Any, counts: Any, shifts: Any) -> Any:
    """Each lane shifted up by the lowest byte of its own lane of `shifts`."""
    return builder.shl(counts, builder.and_(shifts, _spread(builder, _WORD(63))))


@_operation(_lanes(_lanes, _lanes))
def next_lanes(builder: Any, lanes: Any, before: Any) -> Any:
    """Each lane takes the value of the one before it, and the first the last of `before`."""
    order = ir.VectorType(_INDEX, LANES)([2 * LANES - 1, *range(LANES - 1)])
    return builder.shuffle_vector(lanes, before, order)


@_operation(_lanes(_lanes, _word))
def shift_lanes_up(builder: Any, lanes: Any, places: Any) -> Any:
    return builder.shl(lanes, _spread(builder, places))


@_operation(_lanes(_lanes, _word))
def shift_lanes_down(builder: Any, lanes: Any, places: Any) -> Any:
    return builder.lshr(lanes, _spread(builder, places))


@_operation(_lanes(_lanes))
def where_zero(builder: Any, lanes: Any) -> Any:
    """All bits set in the lanes that are 0, and none in the others."""
    return builder.sext(builder.icmp_signed("==", lanes, _VECTOR(None)), _VECTOR)


@_operation(types.boolean(_lanes))
def any_lane(builder: Any, lanes: Any) -> Any:
    flags = builder.bitcast(builder.icmp_signed("!=", lanes, _VECTOR(None)), ir.IntType(LANES))
    return builder.icmp_signed("!=", flags, ir.IntType(LANES)(0))


def _define_operator(python_operator: Any, instruction: str, operands: int = 2) -> None:
    """Straight to the instruction: an `overload` would be a function more to compile."""
    typers = (
        lambda lanes: _lanes if lanes == _lanes else None,
        lambda left, right: _lanes if left == right == _lanes else None,
    )
    type_callable(python_operator)(lambda _context: typers[operands - 1])
    lower_builtin(python_operator, *[Lanes] * operands)(
        lambda _context, builder, _signature, values: getattr(builder, instruction)(*values)
    )


_define_operator(operator.and_, "and_")
_define_operator(operator.or_, "or_")
_define_operator(operator.xor, "xor")
_define_operator(operator.add, "add")
_define_operator(operator.sub, "sub")
_define_operator(operator.invert, "not_", operands=1)
