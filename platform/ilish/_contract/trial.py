"""Imports a plugin in another process first, where a hang or a crash of the interpreter costs nothing."""

import faulthandler
import hashlib
import inspect
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable, Sequence
from contextlib import suppress
from importlib.metadata import EntryPoint
from importlib.util import find_spec
from pathlib import Path

from ilish._children import APART, own_temporary_folder, search_path
from ilish._contract.errors import IlishError

_SECONDS = 20.0
_SECONDS_AFTER_A_HANG = 3.0  # so that every command does not wait out the whole limit
_REMEMBERED_SECONDS = 3600
_START_SECONDS = 120
_ENDED = b"\0ended\0"


def try_out(entry: EntryPoint, hooks: Sequence[str]) -> str | None:
    """What went wrong in importing it and calling those of `hooks` that take no argument, or None."""
    limit, mark = _limit(), _hang_mark(entry)
    seconds = min(limit, _SECONDS_AFTER_A_HANG) if mark and _is_recent(mark) else limit
    program = f"from {__name__} import _main; _main()"
    try:
        with tempfile.TemporaryFile() as said:  # not a pipe, which the plugin's own children could hold open
            code = subprocess.run(
                [sys.executable, "-P", "-c", program, entry.value, str(seconds), *hooks],
                stdin=subprocess.DEVNULL,
                stdout=said,
                stderr=subprocess.DEVNULL,
                env={**os.environ, "PYTHONPATH": search_path()},
                timeout=seconds + _START_SECONDS,
                **APART,
            ).returncode
            said.seek(0)
            answer = said.read()
    except subprocess.TimeoutExpired:
        code, answer = 1, b"Timeout"
    except OSError:  # a full disk is no fault of the plugin's
        return None
    hung = answer.startswith(b"Timeout")  # faulthandler's word
    with suppress(OSError):
        if mark and hung and seconds == limit:
            mark.touch()
        elif mark and not hung:
            mark.unlink()
    if hung:
        return f"it hangs, and was stopped after {seconds:g} seconds (see ILISH_PLUGIN_SECONDS)"
    if not answer.startswith(_ENDED):
        return f"it crashed the interpreter, with code {code}"
    return answer.removeprefix(_ENDED).decode() or None


def describe(error: BaseException) -> str:
    return f"{type(error).__name__}: {error}"


def stamp_of(files: Iterable[str | Path]) -> list[tuple[str, int, int]]:
    """Changes when one of the files does."""
    found = []
    for file in files:
        with suppress(OSError):
            about = Path(file).stat()
            found.append((str(file), about.st_size, about.st_mtime_ns))
    return found


def _limit() -> float:
    text = os.environ.get("ILISH_PLUGIN_SECONDS") or _SECONDS
    with suppress(ValueError):
        if 0 < float(text) <= 86_400:
            return float(text)
    raise IlishError(f"ILISH_PLUGIN_SECONDS is '{text}'. Set it to a number of seconds, up to a day's.")


def _hang_mark(entry: EntryPoint) -> Path | None:
    """Its name follows the plugin's files, so that a repair is given the whole limit again."""
    try:
        spec = find_spec(entry.module.partition(".")[0])  # of a top name, which imports nothing
        if spec is None:
            return None
        folders = spec.submodule_search_locations or ()
        files = [
            Path(spec.origin or ""),
            *sorted(file for folder in folders for file in Path(folder).rglob("*.py")),
        ]
        name = hashlib.sha256(repr((entry.value, _limit(), stamp_of(files))).encode()).hexdigest()[:32]
        return own_temporary_folder("ilish-plugins") / name
    except (OSError, ValueError, ImportError):
        return None


def _is_recent(mark: Path) -> bool:
    try:
        return abs(time.time() - mark.stat().st_mtime) < _REMEMBERED_SECONDS
    except OSError:
        return False


def _main() -> None:
    value, seconds, *hooks = sys.argv[1:]
    answer, fault = os.dup(1), ""
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    # This timer needs neither the interpreter nor a living parent.
    faulthandler.dump_traceback_later(float(seconds), exit=True, file=answer)
    try:
        plugin = EntryPoint("plugin", value, "").load()
        for hook in filter(None, (getattr(plugin, name, None) for name in hooks)):
            if not inspect.signature(hook).parameters:
                list(hook() or ())
    except BaseException as error:
        fault = describe(error)
    faulthandler.cancel_dump_traceback_later()
    os.write(answer, _ENDED + fault.encode(errors="backslashreplace"))
    os._exit(0)  # without waiting for any thread that the plugin started
