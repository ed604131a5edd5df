"""Eight float32 lanes as one value in compiled code: eight amplitude bands, a "plane" of the arrays.

The vector is LLVM's portable type, so the same code compiles to AVX, SSE or NEON.
"""

import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba
from llvmlite import ir
from numba.extending import models, register_model
from numpy.typing import NDArray

LANES = 8
_VECTOR = ir.VectorType(ir.FloatType(), LANES)


class _Lanes(numba.types.Type):
    def __init__(self) -> None:
        super().__init__(name="Lanes")


@register_model(_Lanes)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, fe_type: Any) -> None:
        super().__init__(manager, fe_type, _VECTOR)


_lanes = _Lanes()
intrinsic: Callable[[Callable], Any] = numba.extending.intrinsic  # callers do not pass the first argument


def _row(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, args[0]).data
    return builder.gep(builder.bitcast(data, _VECTOR.as_pointer()), [args[1]])


@intrinsic
def load(typer: Any, array: Any, row: Any) -> Any:
    """Row `row` of a contiguous float32 array, seen as rows of eight."""
    return _lanes(array, numba.int64), lambda c, b, s, a: b.load(_row(c, b, s, a), align=4)


@intrinsic
def store(typer: Any, array: Any, row: Any, value: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> None:
        builder.store(args[2], _row(context, builder, signature, args), align=4)

    return numba.void(array, numba.int64, _lanes), emit


@intrinsic
def spread(typer: Any, value: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        first = builder.insert_element(_VECTOR(None), args[0], ir.IntType(32)(0))
        return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), LANES)(None))

    return _lanes(numba.float32), emit


def _arithmetic(instruction: str) -> Any:
    @intrinsic
    def operation(typer: Any, left: Any, right: Any) -> Any:
        return _lanes(_lanes, _lanes), lambda c, b, s, a: getattr(b, instruction)(*a, flags=["contract"])

    return operation


add, sub, mul, div = map(_arithmetic, ("fadd", "fsub", "fmul", "fdiv"))


@numba.njit(inline="always")
def accumulate(array: NDArray, row: int, value: Any) -> None:
    store(array, row, add(load(array, row), value))


# numba's cache watches only a function's own file, so the files that others call into go into its name.
_SHARED = zlib.crc32(
    b"".join(Path(__file__).with_name(name).read_bytes() for name in ("lanes.py", "kernel.py"))
)


def compiled(function: Callable) -> Any:
    """Compile on first use, and keep the machine code on disk if any cache folder can be written."""
    function.__qualname__ += f"_{_SHARED:x}"
    try:
        return numba.njit(cache=True, nogil=True, error_model="numpy")(function)
    except RuntimeError:  # numba's word for "nowhere to cache"
        return numba.njit(nogil=True, error_model="numpy")(function)
