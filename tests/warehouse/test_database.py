import subprocess
import sys

import duckdb
import pytest

from helpers import CATCH, ILISH, LOGBOOK, write
from ilish import TABLES, IlishError
from ilish_warehouse import StockReader, _database, read_catalogue


def with_migration(monkeypatch, script):
    known = _database.migrations()
    monkeypatch.setattr(_database, "migrations", lambda: [*known, ("999_test.sql", script)])


def test_migrations_are_numbered_from_one_without_gaps():
    numbers = [int(name[:3]) for name, _ in _database.migrations()]
    assert numbers == list(range(1, len(numbers) + 1))


def test_a_migration_keeps_the_data_and_an_older_version_then_refuses(workspace, load, monkeypatch):
    load(CATCH + "A,2001,1\n")
    with monkeypatch.context() as newer:
        with_migration(newer, "ALTER TABLE catch_records ADD COLUMN discards_t DOUBLE")
        with workspace.home.warehouse.connect() as db:
            assert db.sql("SELECT catch_t, discards_t FROM catch").fetchall() == [(1, None)]
    with pytest.raises(IlishError, match="from a newer ilish"):
        workspace.export("catch")


def test_a_migration_that_fails_changes_nothing(workspace, load, monkeypatch):
    load(CATCH + "A,2001,1\n")
    with monkeypatch.context() as newer:
        with_migration(newer, "DELETE FROM catch_records; SELECT no_such_column")
        with pytest.raises(duckdb.BinderException):
            workspace.export("catch")
    assert workspace.export("catch").height == 1


def test_processes_that_load_at_once_wait_their_turn(workspace, tmp_path):
    paths = [write(tmp_path / f"{year}.csv", f"{CATCH}A,{year},1\n") for year in range(2001, 2005)]
    processes = [subprocess.Popen([*ILISH, "load", path], stdout=subprocess.DEVNULL) for path in paths]
    assert [process.wait() for process in processes] == [0] * 4
    assert workspace.export("catch")["year"].to_list() == [2001, 2002, 2003, 2004]


def test_another_program_holding_the_file_is_named_as_the_cause(workspace, load):
    load(CATCH + "A,2001,1\n")
    program = "import duckdb, sys; db = duckdb.connect(sys.argv[1]); print(flush=True); input()"
    command = [sys.executable, "-c", program, workspace.home.warehouse.path]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as holder:
        holder.stdout.readline()
        with pytest.raises(IlishError, match="Close the other program"):
            workspace.export("catch")
        holder.communicate(b"\n")


def fingerprints(workspace):
    with workspace.home.warehouse.connect() as db:
        return {name: dict(stock.inputs.fingerprints) for name, stock in read_catalogue(db).stocks.items()}


def test_a_fingerprint_follows_a_stocks_rows_and_not_their_files(workspace, load):
    load(CATCH + "A,2001,1\nA,2002,2\nB,2001,1\n")
    first = fingerprints(workspace)
    load(CATCH + "A,2002,2.0\nA,2001,1\n")
    assert fingerprints(workspace) == first
    load(CATCH + "B,2001,7\n")
    second = fingerprints(workspace)
    assert (second["A"] == first["A"], second["B"] == first["B"]) == (True, False)
    workspace.undo()
    assert fingerprints(workspace) == first


def test_a_group_gets_its_members_rows_and_every_trip(workspace, load):
    load("stock,member\nAll,Small\nSmall,A\nSmall,All\n")
    load(CATCH + "A,2001,1\nB,2001,2\nC,2001,3\n")
    load(LOGBOOK[:-1] + ",hp\nT1,2020-01-02,V,net,n,3,A,8,40\nT1,2020-01-02,V,net,n,3,B,9,40\n")
    before = fingerprints(workspace)
    load(LOGBOOK + "T2,2020-01-03,V,net,n,3,B,5\n")
    after = fingerprints(workspace)
    assert (after["All"] == before["All"], after["C"] == before["C"]) == (False, True)
    with workspace.home.warehouse.connect() as db:
        catalogue = read_catalogue(db)
        tables = (
            StockReader(catalogue.as_of)
            .read(db, [catalogue.stocks["All"].inputs], TABLES)["All"]
            .select(TABLES)
        )
    assert tables["catch"]["stock"].to_list() == ["A"]
    found = tables["logbook"].select("trip", "species", "catch_kg", "hp").rows()
    assert found == [("T1", "A", 8, 40), ("T2", None, 0, None)]
