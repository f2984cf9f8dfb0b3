"""Names for the rows of the one matrix that a kernel is handed, the same in Python and in the kernel.

    class Path(Sheet):
        years: int
        catch: Numbers
        state: Row

`Path(matrix).state[year]` then reads the same memory on both sides. A kernel pays nothing for the names,
since each is an address, and it checks no bounds.
"""

import operator
from functools import partial
from typing import Annotated, Any, ClassVar, get_type_hints

import numpy as np
from llvmlite import ir  # type: ignore[import-untyped]
from numba import extending, types
from numba.core import imputils
from numba.core.typing import templates

from ilish._contract.result import Floats
from ilish.inference._simd.lanes import LANES, LANES_TYPE, REALS
from ilish.inference._target import Integers

Row = Annotated[Floats, "lanes in each place"]
Numbers = Annotated[Floats, "one number in each place, which the lanes share"]
Places = Annotated[Integers, "one whole number in each place"]

_numba: Any = extending
_types: Any = types
_templates: Any = templates
_lowering: Any = imputils
_ADDRESS, _COUNT = ir.DoubleType().as_pointer(), ir.IntType(64)


def aligned(*shape: int) -> Floats:
    """Zeros that start at a cache line, so that no load of lanes straddles two."""
    size = int(np.prod(shape))
    spare = np.zeros(size + LANES)
    first = -spare.ctypes.data // spare.itemsize % LANES
    return spare[first : first + size].reshape(shape)


class Sheet:
    """Each field has a row of the matrix. Sheets that share a matrix name the one before them in `after`."""

    _fields: ClassVar[dict[str, tuple[int, object]]] = {}  # the row and the kind
    _end: ClassVar[int] = 0

    def __init_subclass__(cls, after: "type[Sheet] | None" = None) -> None:
        first, hints = after._end if after else 0, get_type_hints(cls, include_extras=True)
        names = [name for name in hints if not name.startswith("_")]
        cls._fields = {name: (row, hints[name]) for row, name in enumerate(names, first)}
        cls._end = first + len(names)
        for name, (row, kind) in cls._fields.items():
            setattr(cls, name, property(partial(_read, row, kind), partial(_write, row, kind)))
        _numba.type_callable(cls)(lambda context: lambda matrix: _SheetType(cls))
        _numba.lower_builtin(cls, types.Array)(_open_sheet)

    def __init__(self, matrix: Floats) -> None:
        self._matrix = matrix

    @classmethod
    def matrix(cls, places: int) -> Floats:
        """Zeros for this sheet and those before it."""
        return aligned(cls._end, (places | 1) * LANES)  # an odd width spreads the rows over the cache


def _view(row: int, kind: object, sheet: Sheet) -> Any:
    values = sheet._matrix[row]
    if kind == Row:
        return values.reshape(-1, LANES)
    return values.view(np.int64) if kind in (int, Places) else values


def _read(row: int, kind: object, sheet: Sheet) -> Any:
    values = _view(row, kind, sheet)
    return values[0].item() if kind in (int, float) else values


def _write(row: int, kind: object, sheet: Sheet, value: object) -> None:
    _view(row, kind, sheet)[:] = value


class _RowType(_types.Type):  # type: ignore[misc]
    """The address of lanes that lie one after another."""


class _SheetType(_types.Type):  # type: ignore[misc]
    """The address of a matrix, and its width."""

    def __init__(self, sheet: type[Sheet]) -> None:
        self.fields = sheet._fields
        super().__init__(f"{sheet.__module__}.{sheet.__qualname__}")


_ROW = _RowType("Row")
_KINDS: dict[object, Any] = {
    Row: _ROW,
    Numbers: _types.CPointer(types.float64),
    Places: _types.CPointer(types.int64),
    float: types.float64,
    int: types.int64,
}
_PAIR = ir.LiteralStructType([_ADDRESS, _COUNT])
_numba.register_model(_RowType)(partial(_numba.models.PrimitiveModel, be_type=REALS.as_pointer()))
_numba.register_model(_SheetType)(partial(_numba.models.PrimitiveModel, be_type=_PAIR))


def _open_sheet(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    matrix = context.make_array(signature.args[0])(context, builder, values[0])
    pair = builder.insert_value(ir.Constant(_PAIR, None), matrix.data, 0)
    return builder.insert_value(pair, builder.extract_value(matrix.shape, 1), 1)


@_templates.infer_getattr
class _Fields(_templates.AttributeTemplate):  # type: ignore[misc]
    key = _SheetType

    def generic_resolve(self, sheet: _SheetType, name: str) -> Any:
        return _KINDS[sheet.fields[name][1]] if name in sheet.fields else None


def _field(context: Any, builder: Any, sheet: _SheetType, pair: object, name: str) -> Any:
    row, kind = sheet.fields[name]
    start = builder.gep(
        builder.extract_value(pair, 0), [builder.mul(builder.extract_value(pair, 1), _COUNT(row))]
    )
    held = context.get_value_type(_KINDS[kind])
    if kind in (int, float):
        return builder.load(builder.bitcast(start, held.as_pointer()))
    return builder.bitcast(start, held)


def row_of(array: Floats, first: int) -> Row:
    """The lanes of a C-contiguous array, from this place on."""
    return array.reshape(-1, LANES)[first:]


def _row_of(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    array = context.make_array(signature.args[0])(context, builder, values[0])
    return builder.gep(builder.bitcast(array.data, REALS.as_pointer()), [values[1]])


def _load(context: Any, builder: Any, signature: object, values: Any) -> Any:
    return builder.load(builder.gep(values[0], [values[1]]), align=8)


def _store(context: Any, builder: Any, signature: object, values: Any) -> Any:
    builder.store(values[2], builder.gep(values[0], [values[1]]), align=8)
    return context.get_dummy_value()


_LOAD, _STORE = LANES_TYPE(_ROW, types.int64), _types.none(_ROW, types.int64, LANES_TYPE)
_lowering.lower_getattr_generic(_SheetType)(_field)
_numba.type_callable(row_of)(lambda context: lambda array, first: _ROW(array, types.int64))
_numba.lower_builtin(row_of, types.Array, types.int64)(_row_of)
_numba.type_callable(operator.getitem)(lambda context: lambda row, place: _LOAD if row == _ROW else None)
_numba.lower_builtin(operator.getitem, *_LOAD.args)(_load)
_numba.type_callable(operator.setitem)(lambda context: lambda row, place, _: _STORE if row == _ROW else None)
_numba.lower_builtin(operator.setitem, *_STORE.args)(_store)
