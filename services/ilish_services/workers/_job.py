"""One task with all its input, and how it is carried out. A job needs no warehouse."""

import logging
import threading
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any, Literal

import polars as pl

from ilish import Check, IlishError, Method, Result, Task, full_run, shortlist, task_data, what_is_missing
from ilish._contract.confidential import ForPublication, without_thin_years
from ilish._contract.packed import Packed, Record, record_of
from ilish._planning.running import bare_fit, reviewed
from ilish._turns import sharing_compilation
from ilish_services.workers._process import CrashError, DeathError, WorkerProcess

_START_SECONDS = 120
_COMPILE_SECONDS = 1800
_LIVES = 3
_ROWS_AT_A_TIME = 250_000
_QUIET_SECONDS = 2
_BARE = "The fit alone, without its scenarios and review."
_COMMON_ROWS = 5000  # above which a table of no stock stays in the worker

_log = logging.getLogger("ilish")
_announced: set[str] = set()

_Outcome = Literal["fitted", "not_ready", "crashed"]
Ending = tuple[_Outcome, str, Result | None]
PackedEnding = tuple[_Outcome, str, Record | None]


@dataclass(frozen=True)
class Job:
    task: Task
    tables: Mapping[str, pl.DataFrame]
    upstream: Mapping[str, Result | Packed | None]
    seconds: float
    _withheld: str = ""  # a sentence on the rows that were kept from the method
    _fit: Packed | None = None  # the task's bare fit, if that is made already


def carry_out(job: Job, process: WorkerProcess) -> Ending:
    """All of a plugin's code runs in the worker process, so a fault in it costs only this job."""
    return opened(carry_out_packed(job, process))


def opened(ending: PackedEnding) -> Ending:
    outcome, message, record = ending
    return outcome, message, record.packed.opened() if record else None


def carry_out_packed(job: Job, process: WorkerProcess) -> PackedEnding:
    for _ in range(_LIVES):
        try:
            _hand_over(job, process)
            if missing := process.call(job.seconds, _missing):
                return "not_ready", " ".join(missing), None
            warm_up(job.task.method, process, job.seconds)
            ending: PackedEnding = process.call(job.seconds, _fit)
            return ending
        except DeathError as error:
            message = f"{error} It was tried {_LIVES} times."
        except CrashError as error:
            return "crashed", str(error), None
    return "crashed", message, None


def warm_up(method: Method[Any], process: WorkerProcess, seconds: float = 0) -> None:
    def announce() -> None:
        if method.name not in _announced:
            _announced.add(method.name)
            _log.info("Preparing %s. Its first use compiles it, and later ones are quick.", method.name)

    timer = threading.Timer(_QUIET_SECONDS, announce)
    timer.daemon = True
    timer.start()
    try:
        process.call(max(seconds, _COMPILE_SECONDS), _sharing, method.warm_up)
    finally:
        timer.cancel()


def _hand_over(job: Job, process: WorkerProcess) -> None:
    """A large table goes in slices, because pickling makes two more copies at each end."""
    fingerprints = job.task.inputs["data"]
    common = {  # the same for every stock, as a whole FishBase is
        name: fingerprints[name]
        for name, rows in job.tables.items()
        if rows.height > _COMMON_ROWS
        and fingerprints.get(name)
        and not {"stock", "species"} & set(rows.columns)
    }
    kept = process.call(_START_SECONDS, _already_kept, common) if common else []
    tables = {name: rows for name, rows in job.tables.items() if name not in kept}
    heads = {name: rows.head(_ROWS_AT_A_TIME) for name, rows in tables.items()}
    process.call(_START_SECONDS, _hold, replace(job, tables=heads))
    for name, rows in tables.items():
        for more in rows.slice(_ROWS_AT_A_TIME).iter_slices(_ROWS_AT_A_TIME):
            process.call(_START_SECONDS, _hold_more, name, more)
    if common:
        process.call(_START_SECONDS, _keep, common)


# The rest runs in the worker process, which holds one job at a time.
_held: list[Job] = []
_kept: dict[str, tuple[str, pl.DataFrame]] = {}  # by name, with its fingerprint


def _already_kept(common: Mapping[str, str]) -> list[str]:
    return [name for name, fingerprint in common.items() if name in _kept and _kept[name][0] == fingerprint]


def _keep(common: Mapping[str, str]) -> None:
    job = _held[0]
    _kept.update({name: (common[name], rows) for name, rows in job.tables.items() if name in common})
    _held[0] = replace(job, tables={**job.tables, **{name: _kept[name][1] for name in common}})


def _hold(job: Job) -> None:
    method, planned = job.task.method, job.task.inputs["version"]
    if method.version != planned:
        raise RuntimeError(
            f"this worker has {method.name} {method.version}, not {planned}. "
            "Restart it with the same packages"
        )
    upstream = {name: one.opened() if isinstance(one, Packed) else one for name, one in job.upstream.items()}
    _held[:] = [replace(job, upstream=upstream)]


def _results(job: Job) -> dict[str, Result | None]:
    return {name: one for name, one in job.upstream.items() if not isinstance(one, Packed)}


def _sharing(compile_kernels: Callable[[], None]) -> None:
    with sharing_compilation():
        compile_kernels()


def _hold_more(name: str, rows: pl.DataFrame) -> None:
    _held[0].tables[name].vstack(rows, in_place=True)


def _missing() -> list[str]:
    job = _held[0] = _publishable(_held[0])
    try:
        missing = what_is_missing(job.task, job.tables, _results(job))
    except IlishError as error:
        missing = [str(error)]
    return [job._withheld, *missing] if missing and job._withheld else missing


def _publishable(job: Job) -> Job:
    """Every result is published, so no method is given a year that is one or two vessels' alone."""
    if "logbook" not in job.tables:
        return job
    rows, years = without_thin_years(job.tables["logbook"], (job.task.stock, *job.task.members))
    withheld = (
        f"The logbook's {shortlist(years, 20) or 'trips'} cannot be used: figures that rest on fewer than "
        "three named vessels are confidential."
    ) * (rows.height < job.tables["logbook"].height)
    return replace(job, tables=ForPublication(job.tables, logbook=rows), _withheld=withheld)


def _fit() -> PackedEnding:
    job = _held.pop()
    task = job.task
    given = (task.method, task_data(task, job.tables, _results(job)), task.settings, task.seed)
    try:
        if job._fit:
            return "fitted", "", record_of(reviewed(*given, job._fit.opened()))
        result = bare_fit(*given) if task._is_bare else full_run(*given)
    except IlishError as error:  # some obstacles show only in the fit
        return "not_ready", str(error), None
    if job._withheld:
        result = result.extended(checks=[Check(name="confidential", verdict="warn", message=job._withheld)])
    # A result that cannot be stored and read back is this run's fault, not the batch's.
    return "fitted", _BARE * task._is_bare, record_of(result)
