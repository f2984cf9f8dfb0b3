"""A numba type that holds one number for each of several chains, in a SIMD register.

A recursion over years cannot be vectorised along the years, and the processor spends it waiting for each
exp and log. Across chains it can, for little more than the price of one. In a kernel, `Lanes` take the
arithmetic operators, `<`, `>`, `min`, `max`, `math.exp`, `math.log` and `math.sqrt`, and mix with floats.
A choice that depends on them is written with `where`.
"""

import math
import operator
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np
from llvmlite import ir  # type: ignore[import-untyped]
from numba import extending, types
from numba.core import cgutils, typeconv

LANES = 8

Lanes = Any  # Python sees them as a last axis of length LANES

# Numba's interface for extensions has no types.
_numba: Any = extending
_types: Any = types
_code: Any = cgutils
_casts: Any = typeconv


def _vector(element: Any) -> Any:
    return ir.VectorType(element, LANES)


REALS, _BITS, _WORDS = (_vector(kind) for kind in (ir.DoubleType(), ir.IntType(64), ir.IntType(32)))


class _LanesType(_types.Type):  # type: ignore[misc]
    """A plain value becomes lanes wherever the two meet."""

    plain: tuple[type, ...] = (types.Float, types.Integer)

    def can_convert_from(self, context: object, other: object) -> Any:
        return _casts.Conversion.safe if isinstance(other, self.plain) else None

    def unify(self, context: object, other: object) -> Any:
        return self if isinstance(other, self.plain) else None


class _MaskType(_LanesType):
    """The answer to a comparison, in each lane."""

    plain = (types.Boolean,)


LANES_TYPE, _MASK = _LanesType("Lanes"), _MaskType("Mask")
_numba.register_model(_LanesType)(partial(_numba.models.PrimitiveModel, be_type=REALS))
_numba.register_model(_MaskType)(partial(_numba.models.PrimitiveModel, be_type=_vector(ir.IntType(1))))


def where(condition: Lanes, then: Lanes, otherwise: Lanes) -> Lanes:
    """`then if condition else otherwise`, lane by lane."""
    return np.where(condition, then, otherwise)


def first_lane(values: Lanes) -> float:
    return float(values[0])


def _all(value: float, kind: Any = REALS) -> Any:
    return ir.Constant(kind, [value] * LANES)


def _spread(context: Any, builder: Any, given: object, wanted: object, value: object) -> Any:
    number = context.cast(builder, value, given, types.float64)
    first = builder.insert_element(_all(0.0), number, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, _all(0, _WORDS))


def _llvm(name: str, builder: Any, *values: object) -> Any:
    signature = ir.FunctionType(REALS, [REALS] * len(values))
    function = _code.get_or_insert_function(builder.module, signature, f"llvm.{name}.v{LANES}f64")
    return builder.call(function, values)


def _pick(comparison: str, builder: Any, first: object, second: object) -> Any:
    """As Python's min and max, which keep the first unless the second beats it."""
    return builder.select(builder.fcmp_ordered(comparison, second, first), second, first)


def _polynomial(builder: Any, x: object, coefficients: Sequence[float]) -> Any:
    """Estrin's scheme, whose terms do not wait for each other as Horner's do."""
    terms = [_all(coefficient) for coefficient in coefficients]
    while len(terms) > 1:
        pairs = [
            _llvm("fmuladd", builder, odd, x, even)
            for even, odd in zip(terms[::2], terms[1::2], strict=False)
        ]
        terms, x = pairs + terms[2 * len(pairs) :], builder.fmul(x, x)
    return terms[0]


def _exp(builder: Any, x: object) -> Any:
    """2^n exp(x - n ln 2), to a relative 1e-13. x is held to ±300, as in `vector_exp`."""
    x = _pick("<", builder, _pick(">", builder, x, _all(-300.0)), _all(300.0))
    twos = _llvm("rint", builder, builder.fmul(x, _all(1.0 / math.log(2.0))))
    rest = _llvm("fmuladd", builder, twos, _all(-math.log(2.0)), x)
    series = _polynomial(builder, rest, [1.0 / math.factorial(power) for power in range(12)])
    exponent = builder.bitcast(builder.fadd(twos, _all(2.0**52 + 1023.0)), _BITS)
    return builder.fmul(series, builder.bitcast(builder.shl(exponent, _all(52, _BITS)), REALS))


def _log(builder: Any, x: object) -> Any:
    """With x = 2^n f and f near 1, n ln 2 + 2 artanh((f - 1) / (f + 1)). NaN unless 0 < x < infinity."""
    bits, least_f = builder.bitcast(x, _BITS), int(np.sqrt(0.5).view(np.int64))
    above = builder.and_(builder.sub(bits, _all(least_f, _BITS)), _all(-1 << 52, _BITS))
    f = builder.bitcast(builder.sub(bits, above), REALS)
    twos = builder.sitofp(builder.trunc(builder.ashr(above, _all(52, _BITS)), _WORDS), REALS)
    ratio = builder.fdiv(builder.fsub(f, _all(1.0)), builder.fadd(f, _all(1.0)))
    series = _polynomial(builder, builder.fmul(ratio, ratio), [2.0 / odd for odd in range(1, 16, 2)])
    defined = builder.and_(
        builder.fcmp_ordered(">", x, _all(0.0)), builder.fcmp_ordered("<", x, _all(math.inf))
    )
    whole = builder.select(defined, builder.fmul(twos, _all(math.log(2.0))), _all(math.nan))
    return _llvm("fmuladd", builder, ratio, series, whole)


def _define(function: object, emit: Callable[..., Any], takes: Sequence[object], gives: object) -> None:
    """Let kernels call `function` on lanes. `emit` writes its instructions."""

    def typed(*given: object) -> Any:
        fits = len(given) == len(takes) and (takes[0] in given or function is where)
        return gives(*takes) if fits else None  # type: ignore[operator]

    typers = {1: lambda a: typed(a), 2: lambda a, b: typed(a, b), 3: lambda a, b, c: typed(a, b, c)}
    _numba.type_callable(function)(lambda context: typers[len(takes)])
    _numba.lower_builtin(function, *takes)(lambda context, builder, signature, values: emit(builder, *values))


def _compare(comparison: str, builder: Any, first: object, second: object) -> Any:
    return builder.fcmp_ordered(comparison, first, second)


def _define_all() -> None:
    for number in (types.Float, types.Integer, types.IntegerLiteral):
        _numba.lower_cast(number, LANES_TYPE)(_spread)
    build, one, two = ir.IRBuilder, [LANES_TYPE], [LANES_TYPE] * 2
    arithmetic = {"add": build.fadd, "sub": build.fsub, "mul": build.fmul, "truediv": build.fdiv}
    for name, emit in arithmetic.items():
        _define(getattr(operator, name), emit, two, LANES_TYPE)
        _define(getattr(operator, f"i{name}"), emit, two, LANES_TYPE)
    _define(operator.pow, partial(_llvm, "pow"), two, LANES_TYPE)  # quick only for a constant 2
    _define(operator.neg, build.fneg, one, LANES_TYPE)
    _define(operator.lt, partial(_compare, "<"), two, _MASK)
    _define(operator.gt, partial(_compare, ">"), two, _MASK)
    _define(min, partial(_pick, "<"), two, LANES_TYPE)
    _define(max, partial(_pick, ">"), two, LANES_TYPE)
    _define(math.sqrt, partial(_llvm, "sqrt"), one, LANES_TYPE)
    _define(math.exp, _exp, one, LANES_TYPE)
    _define(math.log, _log, one, LANES_TYPE)
    _define(first_lane, lambda builder, x: builder.extract_element(x, ir.IntType(32)(0)), one, types.float64)
    _define(where, build.select, [_MASK, *two], LANES_TYPE)


_define_all()
