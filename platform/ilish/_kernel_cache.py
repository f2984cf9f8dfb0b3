"""Numba's cache of compiled code, made safe to lose: what is damaged or cannot be kept is compiled anew."""

import hashlib
from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import numba
from numba.core import caching, typeinfer

from ilish._children import own_temporary_folder

_DIGEST_BYTES = hashlib.sha256().digest_size
_numba: Any = caching  # its classes have no types


def compile_cached(function: Callable[..., Any], signature: object, options: Mapping[str, Any]) -> Any:
    """As `numba.njit(signature, cache=True)`."""
    jit: Any = numba.njit
    compiled = jit(**options)(function)
    if compiled is function:  # NUMBA_DISABLE_JIT is set
        return function
    with suppress(RuntimeError):  # no folder can be written, so each process compiles its own
        compiled._cache = _Cache(function)
    registering: Any = typeinfer.register_dispatcher  # lets it call itself
    with registering(compiled):
        for each in signature if isinstance(signature, list) else [signature]:
            compiled.compile(each)
    compiled.disable_compile()
    return compiled


class _CheckedFiles(_numba.IndexDataCacheFile):  # type: ignore[misc]
    """Damaged machine code would crash, or give other numbers. So each file ends with its digest."""

    def _dump(self, content: object) -> bytes:
        pickled: bytes = super()._dump(content)
        return pickled + hashlib.sha256(pickled).digest()

    def _load_index(self) -> Any:
        try:
            return super()._load_index()
        except Exception:  # a damaged pickle can raise anything
            return {}

    def _load_data(self, name: str) -> Any:
        content = Path(self._data_path(name)).read_bytes()
        if hashlib.sha256(content[:-_DIGEST_BYTES]).digest() != content[-_DIGEST_BYTES:]:
            return None
        return super()._load_data(name)


class _TemporaryLocator(_numba.UserWideCacheLocator):  # type: ignore[misc]
    """For a read-only install and an account with no home."""

    def get_cache_path(self) -> str:
        return str(own_temporary_folder("ilish-kernels") / self.get_suitable_cache_subpath(self._py_file))


class _Locating(_numba.CompileResultCacheImpl):  # type: ignore[misc]
    _locator_classes = [*_numba.CompileResultCacheImpl._locator_classes, _TemporaryLocator]


class _Cache(_numba.FunctionCache):  # type: ignore[misc]
    _impl_class = _Locating

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        self._cache_file = _CheckedFiles(
            self.cache_path, self._impl.filename_base, self._impl.locator.get_source_stamp()
        )

    def load_overload(self, signature: object, context: object) -> Any:
        try:
            return super().load_overload(signature, context)
        except Exception:  # a damaged index can name anything
            return None

    def save_overload(self, signature: object, compiled: object) -> None:
        with suppress(OSError):  # a full disk costs the next process a compilation, and this one nothing
            super().save_overload(signature, compiled)
