"""Atomic, append-only loads with lineage."""

from ilish_warehouse.loading._history import Undone, history, undo
from ilish_warehouse.loading._paths import is_table_file, load
from ilish_warehouse.loading._report import FileReport, LoadReport

__all__ = ["FileReport", "LoadReport", "Undone", "history", "is_table_file", "load", "undo"]
