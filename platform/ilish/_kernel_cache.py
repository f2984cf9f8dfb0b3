"""Numba's cache of compiled code, made safe to lose: what is damaged or cannot be kept is compiled anew."""

import hashlib
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

import numba
from filelock import FileLock, Timeout
from numba.core import caching, registry, typeinfer

from ilish._children import own_temporary_folder
from ilish._linking import as_one_unit
from ilish._turns import put_off

_DIGEST_BYTES = hashlib.sha256().digest_size
_WAIT_SECONDS = 180  # for a process that is stopped, and not dead. This one then compiles its own
_numba: Any = caching  # its classes have no types
_registry: Any = registry


def compile_cached(function: Callable[..., Any], signature: object, options: Mapping[str, Any]) -> Any:
    """As `numba.njit(signature, cache=True)`, but only one process at a time compiles a function."""
    jit: Any = numba.njit
    compiled = jit(**options)(function)
    if compiled is function:  # NUMBA_DISABLE_JIT is set
        return function
    compiled.__class__ = _Kernel
    compiled.owed = list(signature) if isinstance(signature, list) else [signature]
    with suppress(RuntimeError):  # no folder can be written, so each process compiles its own
        compiled._cache = _Cache(function)
    with _turn(compiled._cache, 0) as is_ours:
        if is_ours:
            compiled.build()
    if compiled.owed and not put_off(compiled.finish):
        compiled.finish()
    return compiled


class _Kernel(_registry.CPUDispatcher):  # type: ignore[misc]
    """One that was put off is finished by its first use."""

    owed: list[object]

    def finish(self) -> None:
        # A kernel waits only for those defined before it, so no two processes wait for each other.
        if self.owed:
            with _turn(self._cache, _WAIT_SECONDS):
                self.build()

    def build(self) -> None:
        owed, self.owed = self.owed, []
        registering: Any = typeinfer.register_dispatcher  # lets it call itself
        try:
            with registering(self), as_one_unit(self.targetctx):
                for signature in owed:
                    self.compile(signature)
        except BaseException:
            self.owed = owed
            raise
        self.disable_compile()

    def _compile_for_args(self, *arguments: object, **named: object) -> Any:
        self.finish()
        return self

    def get_call_template(self, arguments: object, named: object) -> Any:
        self.finish()
        return super().get_call_template(arguments, named)


@contextmanager
def _turn(cache: Any, seconds: float) -> Iterator[bool]:
    """False if another process still has it. The system frees the lock of one that is killed."""
    is_ours = True
    with ExitStack() as stack:
        if isinstance(cache, _Cache):
            try:
                stack.enter_context(FileLock(cache.lock_path, timeout=seconds))
            except Timeout:
                is_ours = False
            except (OSError, NotImplementedError):  # a folder that takes no lock costs only a compilation
                pass
        yield is_ours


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
        self.lock_path = Path(self.cache_path, f"{self._impl.filename_base}.lock")

    def load_overload(self, signature: object, context: object) -> Any:
        try:
            return super().load_overload(signature, context)
        except Exception:  # a damaged index can name anything
            return None

    def save_overload(self, signature: object, compiled: object) -> None:
        with suppress(OSError):  # a full disk costs the next process a compilation, and this one nothing
            super().save_overload(signature, compiled)
