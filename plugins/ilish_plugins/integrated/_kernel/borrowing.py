"""Views without reference counts. Counting every row taken in a loop would cost more than the arithmetic."""

from typing import Any, Protocol, TypeVar, cast

from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

T = TypeVar("T")


def _uncounted(context: Any, builder: Any, kind: Any, value: Any) -> Any:
    if isinstance(kind, types.Array):
        array = context.make_array(kind)(context, builder, value)
        array.meminfo = cgutils.get_null_value(array.meminfo.type)  # type: ignore[no-untyped-call]
        array.parent = cgutils.get_null_value(array.parent.type)  # type: ignore[no-untyped-call]
        return array._getvalue()
    if isinstance(kind, types.BaseTuple):
        parts = [
            _uncounted(context, builder, part, builder.extract_value(value, at))
            for at, part in enumerate(kind.types)  # type: ignore[attr-defined]
        ]
        return context.make_tuple(builder, kind, parts)
    return value


def _borrow(_: Any, kind: Any) -> Any:
    return kind(kind), lambda context, builder, _, values: _uncounted(context, builder, kind, values[0])


class _Borrow(Protocol):
    def __call__(self, arrays: T, /) -> T: ...


borrowed = cast(_Borrow, intrinsic(_borrow))
"""The same arrays, alone or in tuples. Borrow only a function's arguments, which its caller keeps alive."""
