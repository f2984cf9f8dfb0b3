"""Compiles on an idle core what the first answers will need."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from ilish import Registry
from ilish_services.assessing._agenda import promise
from ilish_services.workers._job import warm_up
from ilish_services.workers._process import CrashError, WorkerProcess


@contextmanager
def compiling_ahead(registry: Registry) -> Iterator[None]:
    """For a caller that has other work before it assesses. A fault here shows again in the fit."""
    answering = [method for method in registry.values() if method.evidence != "none"]
    process = WorkerProcess()

    def compile_first() -> None:
        with suppress(CrashError):
            for method in sorted(answering, key=lambda method: promise(method, method.cost))[:1]:
                warm_up(method, process)
        process.retire()

    thread = threading.Thread(target=compile_first, daemon=True)
    thread.start()
    try:
        yield
    finally:
        process.retire()
        thread.join()
