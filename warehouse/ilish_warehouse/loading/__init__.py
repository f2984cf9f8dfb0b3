"""Atomic, append-only loads with lineage."""

from ilish_warehouse.loading._history import Undone, history, undo
from ilish_warehouse.loading._names import Vocabulary
from ilish_warehouse.loading._paths import load, naming_turn
from ilish_warehouse.loading._report import FileReport, LoadReport
from ilish_warehouse.loading._terms import Terms

__all__ = [
    "FileReport",
    "LoadReport",
    "Terms",
    "Undone",
    "Vocabulary",
    "history",
    "load",
    "naming_turn",
    "undo",
]
