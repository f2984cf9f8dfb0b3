"""The DuckDB warehouse: loads, queries, the run store and the published snapshot."""

from ilish_warehouse._backups import back_up, restore, thin_backups
from ilish_warehouse._catalogue import Catalogue, Stock, read_catalogue
from ilish_warehouse._database import Connection, Warehouse, now, put_off_merging
from ilish_warehouse._export import csv_chunks, export, table_named, tidy
from ilish_warehouse._folder import read_folder
from ilish_warehouse._journal import (
    add_changes,
    add_night,
    add_release,
    last_change_id,
    last_night,
    latest_changes,
    latest_releases,
    progress_marks,
    read_changes,
    run_history,
    run_inputs,
    run_record,
)
from ilish_warehouse._problems import Problem
from ilish_warehouse._pruning import prune
from ilish_warehouse._queries import query
from ilish_warehouse._reader import StockReader, StockTables
from ilish_warehouse._runs import (
    Finished,
    Run,
    Slot,
    estimates_of,
    full_results,
    record_standing,
    runs_by_id,
    runs_by_key,
    save_runs,
    standing_runs,
    stored_results,
    with_draws,
)
from ilish_warehouse._snapshot import Snapshot, write_whole
from ilish_warehouse._template import ABOUT, describe_columns, template
from ilish_warehouse.loading import (
    FileReport,
    LoadReport,
    Terms,
    Undone,
    Vocabulary,
    history,
    load,
    naming_turn,
    undo,
)
from ilish_warehouse.reading import ReadOptions, is_table_file

__all__ = [
    "ABOUT",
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
    "Terms",
    "Undone",
    "Vocabulary",
    "Warehouse",
    "add_changes",
    "add_night",
    "add_release",
    "back_up",
    "csv_chunks",
    "describe_columns",
    "estimates_of",
    "export",
    "full_results",
    "history",
    "is_table_file",
    "last_change_id",
    "last_night",
    "latest_changes",
    "latest_releases",
    "load",
    "naming_turn",
    "now",
    "progress_marks",
    "prune",
    "put_off_merging",
    "query",
    "read_catalogue",
    "read_changes",
    "read_folder",
    "record_standing",
    "restore",
    "run_history",
    "run_inputs",
    "run_record",
    "runs_by_id",
    "runs_by_key",
    "save_runs",
    "standing_runs",
    "stored_results",
    "table_named",
    "template",
    "thin_backups",
    "tidy",
    "undo",
    "with_draws",
    "write_whole",
]
