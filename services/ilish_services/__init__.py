"""The operations, and their thin callers: the command line, the scheduler and the dashboard."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ilish_services._workspace import Workspace
    from ilish_services.assessing._single import run_folder
    from ilish_warehouse import ReadOptions

__all__ = ["ReadOptions", "Workspace", "run_folder"]

_MODULES = {"ReadOptions": "_workspace", "Workspace": "_workspace", "run_folder": "assessing._single"}


def __getattr__(name: str) -> Any:
    # Imported late: the command line must set numpy's threads first, and `--help` needs neither.
    if name not in _MODULES:
        raise AttributeError(name)
    return getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)
