"""Seeded kills and injuries. After each, the data are whole, or the doctor fails with a remedy that works.

    python benchmarks/soak/run.py [--trials 1000] [--seed 0]

A trial copies a small simulated folder, and either kills an operation with SIGKILL at a random moment, or
harms the folder and then tries the operation. Every command that the doctor gives is then run, until it
passes. The records, history, settings and published results must now be those from before the operation or
after it, and after it if it had succeeded. Exits 1 otherwise. It forks, so it does not run on Windows.
"""

import argparse
import os
import pickle
import re
import resource
import select
import shlex
import shutil
import signal
import sys
import tempfile
import time
import traceback
from collections import Counter
from collections.abc import Callable
from contextlib import redirect_stderr, redirect_stdout, suppress
from importlib import import_module
from io import StringIO
from pathlib import Path
from random import Random
from typing import Any, NamedTuple

os.environ.update(OPENBLAS_NUM_THREADS="1", POLARS_MAX_THREADS="1")
sys.path.append(str(Path(__file__).parents[2] / "tests"))

import typer.main
from folders import OPERATIONS, Holdings, holdings
from harms import INJURIES, after_a_kill

import toys
from ilish import IlishError, Registry
from ilish._contract import plugins
from ilish_services import Workspace
from ilish_services.cli._app import app
from ilish_services.scheduler import examine
from ilish_services.workers import WorkerProcess, _executors

KILL, KILL_AND_DAMAGE, FULL_DISK = "a kill", "a kill, then damage", "a full disk"
HARMS = {KILL: 8, KILL_AND_DAMAGE: 1, FULL_DISK: 1, **dict.fromkeys(INJURIES, 1)}  # with their weights
OUTCOMES = ("whole", "assess", "restore", "backup", "LOST")  # the doctor passed, or its gravest remedy
_ROUNDS = 4
_HANG_SECONDS = 300


class Reference(NamedTuple):
    """An operation's folder, how long the operation takes, and what is held without it and with it."""

    folder: Path
    seconds: float
    before: Holdings
    after: Holdings


def in_child(work: Callable[[], object], kill_after: float = _HANG_SECONDS) -> tuple[str, Any]:
    """How it ended, and its answer. This process starts no thread, so it is safe to fork, and stays warm."""
    reading, writing = os.pipe()
    if not (child := os.fork()):
        try:
            answer = ("returned", work())
        except (IlishError, OSError) as error:  # which a command would show as a message
            answer = ("refused", str(error))
        except BaseException:
            answer = ("raised", traceback.format_exc())
        os.write(writing, pickle.dumps(answer))
        os._exit(0)
    os.close(writing)
    with os.fdopen(reading, "rb") as pipe:
        if not select.select([pipe], [], [], kill_after)[0]:
            os.kill(child, signal.SIGKILL)
        said = pipe.read()
    code = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    return pickle.loads(said) if said else ("killed" if code == -signal.SIGKILL else "crashed", code)


def answer_of(work: Callable[[], object]) -> Any:
    ending, answer = in_child(work)
    if ending != "returned":
        raise RuntimeError(answer)
    return answer


def prepare(name: str, scratch: Path) -> Reference:
    folder, copy = scratch / name, scratch / "trial"

    def assessed() -> Holdings:
        Workspace(copy).assess()
        return holdings(Workspace(copy))

    answer_of(lambda: OPERATIONS[name].prepare(folder))
    lay_out(folder, copy)
    before = answer_of(assessed)
    lay_out(folder, copy)
    started = time.monotonic()
    answer_of(lambda: attempt(name, copy))
    return Reference(folder, time.monotonic() - started, before, answer_of(assessed))


def lay_out(folder: Path, copy: Path) -> None:
    shutil.rmtree(copy, ignore_errors=True)
    shutil.copytree(folder, copy)


def attempt(name: str, folder: Path, most_bytes: int = resource.RLIM_INFINITY) -> None:
    resource.setrlimit(resource.RLIMIT_FSIZE, (most_bytes, resource.RLIM_INFINITY))
    OPERATIONS[name].run(Workspace(folder))


def trial(name: str, harm: str, reference: Reference, folder: Path, rng: Random) -> tuple[str, str]:
    """The outcome, and why if the data were lost."""
    lay_out(reference.folder, folder)
    if harm in (KILL, KILL_AND_DAMAGE):
        delay = rng.random() * reference.seconds
        # Every kill must land, so one that comes too late is made again, sooner.
        while (ending := in_child(lambda: attempt(name, folder), delay))[0] == "returned":
            lay_out(reference.folder, folder)
            delay *= 0.7
        if harm == KILL_AND_DAMAGE:
            after_a_kill(folder, rng)
    elif harm == FULL_DISK:
        most_bytes = int(10 ** rng.uniform(2, 6.5))
        ending = in_child(lambda: attempt(name, folder, most_bytes))
    else:
        answer_of(lambda: INJURIES[harm](folder, rng))
        ending = in_child(lambda: attempt(name, folder))
    if ending[0] in ("raised", "crashed") or (ending[0] == "killed" and not harm.startswith(KILL)):
        return "LOST", f"The operation {ending[0]}: {ending[1]}"
    kind, answer = in_child(lambda: recover(name, reference, folder, has_succeeded=ending[0] == "returned"))
    return (answer, "") if kind == "returned" else ("LOST", f"{kind}: {answer}")


def recover(name: str, reference: Reference, folder: Path, has_succeeded: bool) -> str:
    remedies = set()
    for _ in range(_ROUNDS):
        if not (faults := [check for check in examine(Workspace(folder).home) if check.verdict == "fail"]):
            break
        # As a person would: the first command that is given, and then the doctor again.
        commands = re.findall(r"`ilish ([^`]+)`", " ".join(check.message for check in faults))
        if not commands:
            raise IlishError(f"The doctor gives no command: {faults}")
        remedies.add(remedy := command(shlex.split(commands[0]), folder))
        if remedy == "restore" and has_succeeded:  # the doctor says to load again what came since
            attempt(name, folder)
    else:
        raise IlishError(f"After {sorted(remedies)}, the doctor still fails: {faults}")
    allowed = [reference.after] if has_succeeded else [reference.before, reference.after]
    if (found := holdings(Workspace(folder))) not in allowed:
        raise IlishError(f"The doctor passes, but the folder holds {found}, and not one of {allowed}.")
    if left := list(folder.glob("restoring-*")):
        raise IlishError(f"{left} is left behind.")
    return next(
        (remedy for remedy in ("restore", "backup") if remedy in remedies), "assess" if remedies else "whole"
    )


def command(arguments: list[str], folder: Path) -> str:
    with redirect_stdout(StringIO()), redirect_stderr(StringIO()), suppress(SystemExit):
        _COMMANDS(arguments if "--home" in arguments else [*arguments, "--home", str(folder)])
    return arguments[0]


def use_toy_methods() -> None:
    """They run in the operation's own process: starting a worker would take longer than a whole trial."""
    Registry.installed = lambda known=None: Registry(toys.ilish_methods())  # type: ignore[assignment]
    WorkerProcess.call = lambda _, seconds, function, *arguments: function(*arguments)  # type: ignore[assignment]
    plugins.entry_points = lambda group: []  # nor is the time to search for others well spent
    _executors._cores = lambda: 1  # a process holds one job at a time
    for module in ("pandas", "pyarrow.dataset", "pyarrow.compute", "numpy.random"):  # imported on first use
        with suppress(ImportError):
            import_module(module)


def show(counts: Counter[tuple[str, str, str]], column: int, names: list[str]) -> None:
    print(f"\n| {('Operation', 'Harm')[column]} | Trials | {' | '.join(OUTCOMES)} |")
    print("| --- " * (len(OUTCOMES) + 2) + "|")
    for name in [*names, "all"]:
        own = [(key[2], count) for key, count in counts.items() if name in (key[column], "all")]
        cells = [sum(count for kind, count in own if kind == outcome) for outcome in OUTCOMES]
        print(f"| {name} | {sum(cells)} | {' | '.join(map(str, cells))} |")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trials", type=int, default=1000)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--first", type=int, default=0, help="the first trial's number, to repeat one")
    asked, counts = parser.parse_args(), Counter[tuple[str, str, str]]()
    use_toy_methods()
    with tempfile.TemporaryDirectory() as scratch:
        references = {name: prepare(name, Path(scratch)) for name in OPERATIONS}
        for number in range(asked.first, asked.first + asked.trials):
            rng, name = Random(f"{asked.seed} {number}"), list(OPERATIONS)[number % len(OPERATIONS)]
            (harm,) = rng.choices(list(HARMS), list(HARMS.values()))
            outcome, why = trial(name, harm, references[name], Path(scratch, "trial"), rng)
            counts[name, harm, outcome] += 1
            if why:
                print(f"Trial {number}, {harm} and {name}. {why}", flush=True)
    show(counts, 0, list(OPERATIONS))
    show(counts, 1, list(HARMS))
    print(f"\n{sum(os.times()[:4]):.0f} CPU seconds.")
    return int(any(outcome == "LOST" for *_, outcome in counts))


_COMMANDS = typer.main.get_command(app)

if __name__ == "__main__":
    sys.exit(main())
