"""Assesses simulated stocks as a user would, with default settings, in a folder that is then removed."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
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
from ilish_services.validation._methods import chosen_methods, own_result, spared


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
    cases, methods = _chosen_cases(cases), chosen_methods(registry, methods)
    with TemporaryDirectory(prefix="ilish-validate-") as folder:
        workspace = Workspace(Path(folder, "home"), Registry(map(_spared_if_lowest, registry.values())))
        loads: list[int] = []
        for case in cases:
            files, truths = simulate_case(Path(folder, case), CASES[case], stocks, seed)
            loads = _swap(workspace, loads, files)
            workspace.assess(methods=methods, jobs=jobs, progress=progress)
            state = read_state(workspace.home, workspace.home.config())
            for stock, truth in truths.items():
                tasks = [task for task in state.base_tasks(stock) if task.method.name in methods]
                yield Trial(case, stock, truth, [own_result(state.assessment(task)) for task in tasks])


def _chosen_cases(names: Collection[str]) -> list[str]:
    for name in names:
        if name not in CASES:
            raise IlishError(f"There is no case '{name}'. {suggest(name, CASES)}")
    return [name for name in CASES if not names or name in names]


def _spared_if_lowest(method: Method[Any]) -> Method[Any]:
    """Scenarios and reviews cost most of a run, and cannot lower a grade that is already the lowest."""
    return spared(method) if method.evidence == "catch_only" else method


def _swap(workspace: Workspace, loads: Sequence[int], files: Sequence[Path]) -> list[int]:
    """Take the last case's data out and put these in. Returns the new loads."""
    for load_id in reversed(loads):
        workspace.undo(load_id)
    report = workspace.load(*files, accept_suspect=True)
    if not report.ok:
        raise RuntimeError(f"the simulated files were refused: {report.to_json()}")
    return [file.load_id for file in report.files if file.load_id is not None]
