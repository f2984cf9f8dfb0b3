"""The DuckDB warehouse: loads, queries, the run store and the published snapshot."""

from ilish_warehouse._catalogue import Catalogue, Stock, read_catalogue
from ilish_warehouse._database import Connection, Warehouse, now
from ilish_warehouse._export import csv_chunks, export
from ilish_warehouse._folder import read_folder
from ilish_warehouse._problems import Problem
from ilish_warehouse._reader import StockReader, StockTables
from ilish_warehouse._runs import (
    Finished,
    Run,
    Slot,
    documents,
    full_results,
    record_standing,
    runs_by_id,
    runs_by_key,
    save_runs,
    standing_runs,
)
from ilish_warehouse._snapshot import Snapshot
from ilish_warehouse.loading import FileReport, LoadReport, Undone, history, is_table_file, load, undo
from ilish_warehouse.reading import ReadOptions

__all__ = [
    "Catalogue",
    "Connection",
    "FileReport",
    "Finished",
    "LoadReport",
    "Problem",
    "ReadOptions",
    "Run",
    "Slot",
    "Snapshot",
    "Stock",
    "StockReader",
    "StockTables",
    "Undone",
    "Warehouse",
    "csv_chunks",
    "documents",
    "export",
    "full_results",
    "history",
    "is_table_file",
    "load",
    "now",
    "read_catalogue",
    "read_folder",
    "record_standing",
    "runs_by_id",
    "runs_by_key",
    "save_runs",
    "standing_runs",
    "undo",
]
