"""Makes numba optimise and assemble a kernel once, as a whole.

Left alone, it does both for every function that a kernel calls, its own included, and again in each caller.
"""

import gc
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from types import SimpleNamespace
from typing import Any

import numba
from numba.core import codegen, compiler_lock, registry, targetconfig, types

_numba: Any = codegen  # its classes have no types
_registry: Any = registry
_types: Any = types
_MEETS_PYTHON = ".const.missing Environment"  # numba's guard in all code that calls Python or is called by it
_RECURSES = _numba.RuntimeLinker.PREFIX


def compile_part(function: Callable[..., Any], options: Mapping[str, Any]) -> Any:
    """As `numba.njit`, for a function that is mostly called by kernels."""
    jit: Any = numba.njit
    compiled = jit(**options)(function)
    if compiled is not function:  # as it is when NUMBA_DISABLE_JIT is set
        compiled.__class__ = _Part
        compiled.twins, compiled.options = {}, options
    return compiled


class _Part(_registry.CPUDispatcher):  # type: ignore[misc]
    """Python calls it as any compiled function. A kernel calls its twin, which has no way in from Python."""

    @property
    def _numba_type_(self) -> Any:
        # A caller that counts references would free an array from a twin that does not.
        stack: Any = targetconfig.ConfigStack
        counts = (flags := stack.top_or_none()) is None or flags.nrt
        if counts not in self.twins:
            jit: Any = numba.njit
            bare = jit(no_cpython_wrapper=True, no_cfunc_wrapper=True, _nrt=counts, **self.options)
            self.twins[counts] = bare(self.py_func)
            self.twins[counts].__class__ = _Twin
        return _types.Dispatcher(self.twins[counts])


class _Twin(_registry.CPUDispatcher):  # type: ignore[misc]
    def compile(self, signature: Any) -> Any:
        # A call would stop a loop from vectorising. Beyond functions of plain numbers, LLVM decides.
        arguments = getattr(signature, "args", signature)
        self.targetoptions["forceinline"] = all(isinstance(kind, types.Number) for kind in arguments)
        return super().compile(signature)


class _Library(_numba.JITCodeLibrary):  # type: ignore[misc]
    """Code that only other code calls stays as it was lowered, unless someone asks for its address."""

    _is_part = False

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout
        defined = [function for function in module.functions if not function.is_declaration]
        super()._optimize_functions(SimpleNamespace(functions=defined))

    def _optimize_final_module(self) -> None:
        names = [variable.name for variable in self._final_module.global_variables]
        self._is_part = not any(name.startswith((_MEETS_PYTHON, _RECURSES)) for name in names)
        if self._is_part:
            return
        if not any(name.startswith(_RECURSES) for name in names):
            # A shared copy would be whichever was loaded first, and copies may round differently.
            for function in self._final_module.functions:
                if function.linkage.name == "linkonce_odr":
                    function.linkage = "internal"
        super()._optimize_final_module()

    def _finalize_final_module(self) -> None:
        if self._is_part:
            self._finalize_dynamic_globals()
            self._finalized = True
        else:
            super()._finalize_final_module()

    def get_pointer_to_function(self, name: str) -> Any:
        self._ensure_finalized()
        if self._is_part and any(function.name == name for function in self.get_defined_functions()):
            self._is_part = False
            self._shared_module = self._get_module_for_linking().clone()
            super()._optimize_final_module()
            super()._finalize_final_module()
        return super().get_pointer_to_function(name)


@contextmanager
def as_one_unit(context: Any) -> Iterator[None]:
    """For whatever is compiled inside. The collector rests, as it would only walk numba's growing graphs."""
    with compiler_lock.global_compiler_lock:
        context.refresh()  # builds numba's runtime, which must have machine code
        generator, collecting = context.codegen(), gc.isenabled()
        if "_library_class" in vars(generator):  # one kernel is being compiled for another
            yield
            return
        set_env = generator.set_env
        generator._library_class = _Library
        generator.set_env = lambda name, env: generator._engine.is_symbol_defined(name) and set_env(name, env)
        gc.disable()
        try:
            yield
        finally:
            del generator._library_class, generator.set_env
            if collecting:
                gc.enable()
