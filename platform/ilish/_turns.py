"""Lets processes that need the same kernels divide them. It imports no numba, so any worker can use it."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_put_off: ContextVar[list[Callable[[], None]]] = ContextVar("put_off")


@contextmanager
def sharing_compilation() -> Iterator[None]:
    """Inside, a kernel that another process is compiling is passed over. On leaving, all are ready."""
    later: list[Callable[[], None]] = []
    token = _put_off.set(later)
    try:
        yield
    finally:
        _put_off.reset(token)
    for finish in later:
        finish()


def put_off(finish: Callable[[], None]) -> bool:
    """Whether `finish` will be called later."""
    if (later := _put_off.get(None)) is not None:
        later.append(finish)
    return later is not None
