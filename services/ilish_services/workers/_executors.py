"""Where jobs go: threads on this machine or on a Dask cluster, each with a worker process of its own."""

import os
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from typing import TYPE_CHECKING

from ilish import IlishError
from ilish_services.workers._job import Ending, Job, PackedEnding, carry_out_packed, opened
from ilish_services.workers._process import WorkerProcess

if TYPE_CHECKING:
    from distributed import Client

_CONNECT_SECONDS = 10
_WORKERLESS_SECONDS = 30  # time for a worker to be restarted
_ASK_SECONDS = 2
_thread = threading.local()


@dataclass(frozen=True)
class Lanes:
    """`width` jobs can run at once.

    `check` raises IlishError once no job can finish. It is told whether one has just been lost.
    """

    submit: Callable[[Job], "Future[Ending]"]
    width: int
    _check: Callable[[bool], None] = lambda lost: None
    _submit_packed: Callable[[Job], "Future[PackedEnding]"] | None = None  # as `submit`, but left packed


def _lanes(executor: Executor, width: int, check: Callable[[bool], None] = lambda lost: None) -> Lanes:
    submit = executor.submit
    return Lanes(lambda job: submit(_opened, job), width, check, lambda job: submit(_in_own_process, job))


def open_lanes(jobs: int | None, cluster: str | None) -> AbstractContextManager[Lanes]:
    return _on_cluster(cluster, jobs) if cluster else _local(jobs or _cores())


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _opened(job: Job) -> Ending:
    return opened(_in_own_process(job))


def _in_own_process(job: Job) -> PackedEnding:
    if not hasattr(_thread, "process"):
        _thread.process = WorkerProcess()
    return carry_out_packed(job, _thread.process)


@contextmanager
def _local(width: int) -> Iterator[Lanes]:
    processes = [WorkerProcess() for _ in range(width)]
    unclaimed = list(processes)

    def claim() -> None:
        _thread.process = unclaimed.pop()

    executor = ThreadPoolExecutor(width, initializer=claim)
    try:
        yield _lanes(executor, width)
    finally:
        executor.shutdown(wait=False, cancel_futures=True)
        for process in processes:
            process.retire()
        executor.shutdown()


@contextmanager
def _on_cluster(address: str, jobs: int | None) -> Iterator[Lanes]:
    try:
        from distributed import Client
    except ImportError:
        raise IlishError('A cluster needs Dask. Install the extra: pip install ".[cluster]".') from None
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise IlishError(
            f"No Dask scheduler answers at {address}: {error}. "
            "Start one with `dask scheduler`, or check the address."
        ) from None
    with client:
        try:
            client.wait_for_workers(1, timeout=_WORKERLESS_SECONDS)
        except OSError:
            raise IlishError(f"The cluster has no workers. Start one with `dask worker {address}`.") from None
        executor = client.get_executor(pure=False)
        width = jobs or max(1, sum(client.nthreads().values()))
        yield _lanes(executor, width, _Watch(client, address).check)


class _Watch:
    """Dask keeps a job until a worker comes, however long that takes."""

    def __init__(self, client: "Client", address: str) -> None:
        self._client, self._address = client, address
        self._asked_at = self._seen_at = time.monotonic()

    def check(self, lost: bool) -> None:
        if not lost and time.monotonic() < self._asked_at + _ASK_SECONDS:
            return
        try:
            workers = self._client.nthreads(callback_timeout=_WORKERLESS_SECONDS)
        except Exception:  # its kind depends on how far the client has got in closing
            raise IlishError(
                f"The Dask scheduler at {self._address} has stopped answering. What had finished is saved. "
                "Start it again, or assess without the cluster."
            ) from None
        self._asked_at = time.monotonic()
        if workers:
            self._seen_at = self._asked_at
        elif self._asked_at > self._seen_at + _WORKERLESS_SECONDS:
            raise IlishError(
                "The cluster has lost its last worker. What had finished is saved. Start one with "
                f"`dask worker {self._address}`, and assess again."
            )
