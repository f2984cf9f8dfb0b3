"""A worker process that can be timed out and replaced, which a process pool's workers cannot."""

import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Any, BinaryIO, cast

from ilish._children import APART, search_path
from ilish_services.workers._child import receive, send

# Fits run side by side already. One thread each also makes their sums add up in one order.
_ONE_THREAD = dict.fromkeys(
    ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS", "POLARS_MAX_THREADS"), "1"
)


class CrashError(Exception):
    """The call raised an exception, or ran out of time."""


class LateError(CrashError):
    """The call ran out of time."""


class DeathError(CrashError):
    """The process ended during the call. It may have been killed from outside, so a retry can succeed."""


class WorkerProcess:
    """Started on first use, and again after it dies."""

    def __init__(self) -> None:
        self._child: subprocess.Popen[bytes] | None = None
        self._retired = False

    def call(self, seconds: float, function: Callable[..., Any], *arguments: object) -> Any:
        child = self._running()
        late = threading.Event()

        def time_out() -> None:
            late.set()
            child.kill()

        timer = threading.Timer(seconds, time_out)
        timer.daemon = True
        timer.start()
        try:
            send(cast(BinaryIO, child.stdin), (function, arguments))
            outcome, value = pickle.loads(receive(cast(BinaryIO, child.stdout)))
        except (EOFError, OSError):
            code = self._reap(child)
            if late.is_set():
                raise LateError(
                    f"The fit was stopped after {seconds:g} seconds. If it needs longer, raise "
                    "time_limit_seconds under [assess]."
                ) from None
            raise DeathError(f"The worker process ended with code {code}.") from None
        finally:
            timer.cancel()
        if outcome == "raised":
            raise CrashError(value)
        return value

    def retire(self) -> None:
        """End the process for good. Any thread may call this."""
        self._retired = True
        if child := self._child:
            child.kill()
            self._reap(child)

    def _running(self) -> "subprocess.Popen[bytes]":
        if self._child is None and not self._retired:
            self._child = subprocess.Popen(
                [sys.executable, "-P", "-c", f"from {send.__module__} import main; main()"],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                env={**os.environ, **_ONE_THREAD, "PYTHONPATH": search_path()},
                **APART,
            )
        child = self._child
        if child is None or self._retired:
            self.retire()
            raise CrashError("The assessment was stopped.")
        return child

    def _reap(self, child: "subprocess.Popen[bytes]") -> int:
        self._child = None
        for pipe in filter(None, (child.stdin, child.stdout)):
            with suppress(OSError):
                pipe.close()
        return child.wait()
