import random
import subprocess
import time
import zipfile

import pytest

from helpers import CATCH, ILISH, LOGBOOK, ilish, ilish_json, wait_for, write
from ilish import IlishError
from ilish_services import Workspace
from ilish_warehouse import _database


def test_a_restore_brings_back_data_settings_and_results_and_keeps_what_it_displaces(workspace, load):
    load(CATCH + "A,2001,10\n")
    write(workspace.home.config_path, "defaults.scale = 5")
    workspace.assess()
    backup = workspace.backup()
    load(CATCH + "B,2001,1\n")
    write(workspace.home.config_path, "")
    displaced = workspace.restore(backup)
    assert [(item.stock, item.status, item.stale) for item in workspace.statuses()] == [
        ("A", "healthy", False)
    ]
    assert [entry["stock"] for entry in workspace.home.snapshot.index()["stocks"]] == ["A"]
    workspace.restore(displaced)
    assert workspace.export("catch")["stock"].to_list() == ["A", "B"]


def test_the_commands_restore_into_another_folder_and_over_a_ruined_file(load, tmp_path):
    load(CATCH + "A,2001,10\n")
    ilish("backup", tmp_path / "copy.zip")
    assert "overwrites nothing" in ilish("backup", tmp_path / "copy.zip", code=1).stderr
    write(tmp_path / "other" / "warehouse.duckdb", "ruined")
    ilish("restore", tmp_path / "copy.zip", "--home", tmp_path / "other")
    assert Workspace(tmp_path / "other").export("catch").height == 1


def test_a_damaged_or_newer_backup_changes_nothing(workspace, load, tmp_path, monkeypatch):
    load(CATCH + "A,2001,10\n")
    other, known = Workspace(tmp_path / "other"), _database.migrations()
    with monkeypatch.context() as newer:
        newer.setattr(_database, "migrations", lambda: [*known, ("999_test.sql", "SELECT 1")])
        backup = other.backup()
    with pytest.raises(IlishError, match="newer ilish"):
        workspace.restore(backup)
    backup.write_bytes(backup.read_bytes()[:-100])
    with pytest.raises(IlishError, match="damaged"):
        workspace.restore(backup)
    assert workspace.export("catch").height == 1


def test_a_migration_is_preceded_by_a_backup_that_the_old_version_opens(workspace, load, monkeypatch):
    load(CATCH + "A,2001,10\n")
    known = _database.migrations()
    with monkeypatch.context() as newer:
        newer.setattr(
            _database, "migrations", lambda: [*known, ("999_test.sql", "DELETE FROM catch_records")]
        )
        assert workspace.export("catch").is_empty()
    (backup,) = workspace.home.warehouse.backups.glob("before-migration-*.zip")
    assert "ilish.toml" in zipfile.Path(backup).root.namelist()
    workspace.restore(backup)
    assert workspace.export("catch").height == 1


def test_a_query_reads(load):
    load(CATCH + "=A,2001,10\n=A,2002,0.5\n")
    query = (
        "SELECT stock, sum(catch_t) AS t, sum(year) AS years, list(year ORDER BY year) AS all FROM catch "
        "GROUP BY 1"
    )
    assert ilish_json("sql", query) == [{"stock": "=A", "t": 10.5, "years": 4003, "all": [2001, 2002]}]
    assert ilish("sql", query).stdout.splitlines()[1] == '\'=A,10.5,4003,"[2001, 2002]"'


@pytest.mark.parametrize(
    "query",
    [
        "DELETE FROM catch_records",
        "SELECT 1; DROP VIEW catch",
        "COPY catch TO '{0}/out.csv'",
        "FROM '{0}/file1.csv'",
        "SELEC",
    ],
)
def test_a_query_changes_nothing_and_reaches_no_file(workspace, load, tmp_path, query):
    load(CATCH + "A,2001,10\n")
    with pytest.raises(IlishError):
        workspace.sql(query.format(tmp_path))
    assert (workspace.export("catch").height, (tmp_path / "out.csv").exists()) == (1, False)


def test_a_killed_load_leaves_the_warehouse_as_it_was_or_whole(workspace, load, tmp_path):
    load(LOGBOOK + "T0,2020-01-02,V,net,n,3,A,1\n")
    rows = "".join(f"T{trip},2020-01-02,V{trip},net,n,3,A,2\n" for trip in range(30_000))
    command = [*ILISH, "load", write(tmp_path / "big.csv", LOGBOOK + rows)]
    lock, rng = workspace.home.warehouse.lock, random.Random(1)

    def is_loading():
        try:
            with lock.acquire(timeout=0):
                return False
        except TimeoutError:
            return True

    for _ in range(5):
        with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
            wait_for(lambda: is_loading() or process.poll() is not None)
            time.sleep(rng.uniform(0, 0.7))
            process.kill()
        state = (workspace.export("logbook").height, workspace.loads()["stands"].sum())
        assert state in [(1, 1), (30_001, 2)]
        if state[1] == 2:
            workspace.undo()
