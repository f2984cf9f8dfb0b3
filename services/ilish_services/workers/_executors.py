"""Where jobs go: threads on this machine or on a Dask cluster, each with a worker process of its own."""

import os
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass

from ilish import IlishError
from ilish_services.workers._job import Ending, Job, carry_out
from ilish_services.workers._process import WorkerProcess

_CONNECT_SECONDS = 10
_thread = threading.local()


@dataclass(frozen=True)
class Lanes:
    """`width` jobs can run at once."""

    submit: Callable[[Job], "Future[Ending]"]
    width: int


def open_lanes(jobs: int | None, cluster: str | None) -> AbstractContextManager[Lanes]:
    return _on_cluster(cluster, jobs) if cluster else _local(jobs or _cores())


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _in_own_process(job: Job) -> Ending:
    if not hasattr(_thread, "process"):
        _thread.process = WorkerProcess()
    return carry_out(job, _thread.process)


@contextmanager
def _local(width: int) -> Iterator[Lanes]:
    processes = [WorkerProcess() for _ in range(width)]
    unclaimed = list(processes)

    def claim() -> None:
        _thread.process = unclaimed.pop()

    executor = ThreadPoolExecutor(width, initializer=claim)
    try:
        yield Lanes(lambda job: executor.submit(_in_own_process, job), width)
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
            client.wait_for_workers(1, timeout=3 * _CONNECT_SECONDS)
        except OSError:
            raise IlishError(f"The cluster has no workers. Start one with `dask worker {address}`.") from None
        executor = client.get_executor(pure=False)
        yield Lanes(
            lambda job: executor.submit(_in_own_process, job), jobs or sum(client.nthreads().values())
        )
