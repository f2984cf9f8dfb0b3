"""Assesses simulated stocks as a user would, with default settings, in a folder that is then removed."""

from collections.abc import Collection, Iterator, Sequence
from copy import copy
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from ilish import Assessment, IlishError, Method, Registry, suggest
from ilish_services._workspace import Workspace
from ilish_services.assessing import Progress
from ilish_services.publishing._state import read_state
from ilish_services.simulation._cases import CASES
from ilish_services.simulation._test_stocks import simulate_case
from ilish_services.simulation._truth import Truth


@dataclass(frozen=True)
class Trial:
    """One stock under one case: its truth, and what each method made of it."""

    case: str
    stock: str
    truth: Truth
    assessments: Sequence[Assessment]


def run_trials(
    registry: Registry,
    stocks: int,
    seed: int = 0,
    *,
    methods: Collection[str] = (),
    cases: Collection[str] = (),
    jobs: int | None = None,
    progress: Progress | None = None,
) -> Iterator[Trial]:
    """By default every case, and every method that gives a status.

    The cases take turns in one warehouse, so the planner refits only what a case has changed.
    `progress` is called with the runs done and due in the present case.
    """
    if stocks < 1 or seed < 0:
        raise IlishError("A study needs at least one stock, and a seed of 0 or more.")
    cases, methods = _chosen_cases(cases), _chosen_methods(registry, methods)
    with TemporaryDirectory(prefix="ilish-validate-") as folder:
        workspace = Workspace(Path(folder, "home"), Registry(map(_spared, registry.values())))
        loads: list[int] = []
        for case in cases:
            files, truths = simulate_case(Path(folder, case), CASES[case], stocks, seed)
            loads = _swap(workspace, loads, files)
            workspace.assess(methods=methods, jobs=jobs, progress=progress)
            state = read_state(workspace.home, workspace.home.config())
            for stock, truth in truths.items():
                tasks = [task for task in state.base_tasks(stock) if task.method.name in methods]
                yield Trial(case, stock, truth, [_own(state.assessment(task)) for task in tasks])


def _chosen_cases(names: Collection[str]) -> list[str]:
    for name in names:
        if name not in CASES:
            raise IlishError(f"There is no case '{name}'. {suggest(name, CASES)}")
    return [name for name in CASES if not names or name in names]


def _chosen_methods(registry: Registry, names: Collection[str]) -> list[str]:
    able = sorted(name for name, method in registry.items() if method.evidence != "none")
    if not able:
        raise IlishError(" ".join(["No installed method gives a status.", *registry.problems]))
    for name in names:
        if registry.require(name).evidence == "none":
            raise IlishError(f"{name} gives no status to validate. Choose from {', '.join(able)}.")
    return [name for name in able if not names or name in names]


def _spared(method: Method[Any]) -> Method[Any]:
    """Scenarios and reviews cost most of a run, and cannot lower a grade that is already the lowest."""
    if method.evidence != "catch_only":
        return method
    bare = copy(method)
    vars(bare).update(scenarios=partial(Method.scenarios, method), review=partial(Method.review, method))
    return bare


def _swap(workspace: Workspace, loads: Sequence[int], files: Sequence[Path]) -> list[int]:
    """Take the last case's data out and put these in. Returns the new loads."""
    for load_id in reversed(loads):
        workspace.undo(load_id)
    report = workspace.load(*files, accept_suspect=True)
    if not report.ok:
        raise RuntimeError(f"the simulated files were refused: {report.to_json()}")
    return [file.load_id for file in report.files if file.load_id is not None]


def _own(item: Assessment) -> Assessment:
    """After a crash the warehouse shows the last good result, which here is another case's."""
    return replace(item, result=None, run_id=None, stale="") if item.stale else item
