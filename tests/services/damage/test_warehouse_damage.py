"""A damaged or missing warehouse is noticed, pushes no good backup out, and comes back."""

import signal
import subprocess
import sys
import threading
from datetime import datetime

import duckdb
import pytest

from helpers import CATCH, ilish, ilish_json, write
from ilish import IlishError, Registry
from ilish_services import Workspace
from ilish_warehouse import _database, thin_backups, write_whole
from ilish_warehouse._backups import is_sound
from injuries import (
    BLOCK,
    HEADERS,
    commands_in,
    cut,
    doctor,
    failing,
    night,
    scribble,
    spoil_table,
    zip_as_format_1,
)
from toys import Total


@pytest.fixture
def workspace():
    """With no methods, so that a night starts no worker."""
    return Workspace(registry=Registry([]))


def nightly(folder):
    return sorted(path.name for path in folder.glob("nightly-*"))


def test_damage_to_any_block_in_use_is_found(tmp_path, load):
    workspace = Workspace(registry=Registry([Total()]))
    load(CATCH + "A,2001,10\n")
    workspace.assess()
    workspace.release("A", "The office")
    warehouse = workspace.home.warehouse
    with warehouse.connect() as db:  # an index of several blocks, beside one of a single key
        db.execute("INSERT INTO loads (load_id, loaded_at) SELECT i, '2020-01-01' FROM range(2, 3000) t(i)")
    with warehouse.connect() as db:
        total, used = db.execute("SELECT total_blocks, used_blocks FROM pragma_database_size()").fetchone()
    whole, found = warehouse.path.read_bytes(), 0
    for offset in (100, 4200, 8300, *(HEADERS + block * BLOCK + 77 for block in range(total))):
        warehouse.path.write_bytes(whole)
        scribble(warehouse.path, offset)
        try:
            warehouse._verify()
        except IlishError as error:
            found += "is damaged" in str(error)
    assert found == used + 3


def test_a_damaged_warehouse_is_not_backed_up_and_the_doctors_remedy_brings_it_back(workspace, load):
    write(workspace.home.config_path, "keep.backups = 1")
    load(CATCH + "A,2001,10\nA,2002,20\n")
    assert night(workspace) == []
    good, rows = nightly(workspace.home.warehouse.backups), workspace.export("catch")
    assert good[0] in doctor(workspace)["backups"].message
    spoil_table(workspace, "catch_records")
    for _ in range(2):
        assert "is damaged" in night(workspace)[0]
    with pytest.raises(IlishError, match="is damaged"):
        workspace.backup()
    assert [path.name for path in workspace.home.warehouse.backups.iterdir()] == good
    (command,) = commands_in(failing(workspace)["warehouse"])
    workspace.restore(command[1])
    assert (workspace.export("catch").equals(rows), failing(workspace)) == (True, {})


def test_a_sound_zip_of_a_damaged_warehouse_is_never_restored_nor_counted(workspace, load):
    load(CATCH + "A,2001,10\nA,2002,20\n")
    warehouse = workspace.home.warehouse
    good = zip_as_format_1(workspace, "nightly-20260101T000000.000000Z.zip")
    whole = warehouse.path.read_bytes()
    spoil_table(workspace, "catch_records")
    bad = zip_as_format_1(workspace, "nightly-20260102T000000.000000Z.zip")
    warehouse.path.write_bytes(whole)
    with pytest.raises(IlishError, match="holds a damaged warehouse"):
        workspace.restore(bad)
    assert warehouse.path.read_bytes() == whole
    assert f"{bad.name} is damaged. The last verified backup is {good}" in failing(workspace)["backups"]
    thin_backups(warehouse, "nightly", 1)
    assert nightly(warehouse.backups) == [good.name, f"{bad.name}.damaged"]


def test_damage_anywhere_in_a_zip_is_found_or_costs_nothing(workspace, load):
    load(CATCH + "A,2001,10\n")
    write(workspace.home.config_path, "seed = 3")
    backup = workspace.backup()
    whole = backup.read_bytes()
    for offset in (0, 30, len(whole) // 2, *range(len(whole) - 480, len(whole), 12)):
        backup.write_bytes(whole)
        scribble(backup, offset, 2)
        if is_sound(workspace.home.warehouse, backup):
            write(workspace.home.config_path, "")
            workspace.restore(backup)
            assert (workspace.export("catch").height, workspace.home.config().seed) == (1, 3)


def night_on(day, workspace, load, monkeypatch):
    """A night with something new, by a clock that says `day`."""
    load(f"{CATCH}A,2001,{day.toordinal()}\n")
    monkeypatch.setattr(_database, "now", lambda: day)
    assert night(workspace) == []


def days_kept(folder):
    return [name.split("-")[2][:8] for name in nightly(folder)]


def test_weekly_and_monthly_backups_are_kept_in_both_folders(workspace, load, tmp_path, monkeypatch):
    keep = f"backups = 2, weekly_backups = 2, monthly_backups = 3, second_folder = '{tmp_path / 'disk'}'"
    write(workspace.home.config_path, f"keep = {{ {keep} }}")
    for day in ("01-20", "02-10", "03-05", "03-30", "04-07", "04-14", "04-21", "04-22", "04-23"):
        night_on(datetime.fromisoformat(f"2026-{day}"), workspace, load, monkeypatch)
    expected = ["20260210", "20260330", "20260414", "20260422", "20260423"]
    assert days_kept(workspace.home.warehouse.backups) == days_kept(tmp_path / "disk") == expected


def test_a_clock_reset_to_2010_keeps_the_new_backup(workspace, load, monkeypatch):
    write(workspace.home.config_path, "keep = { backups = 2, weekly_backups = 0, monthly_backups = 0 }")
    for day in ("2026-05-01", "2026-05-02", "2010-01-01"):
        night_on(datetime.fromisoformat(day), workspace, load, monkeypatch)
    assert days_kept(workspace.home.warehouse.backups) == ["20260502", "20100101"]
    assert "-20100101T" in doctor(workspace)["backups"].message


def test_the_second_folder_serves_when_the_first_is_lost_and_is_missed_when_it_is(workspace, load, tmp_path):
    write(workspace.home.config_path, f"keep.second_folder = '{tmp_path / 'disk' / 'ilish'}'")
    load(CATCH + "A,2001,10\n")
    assert "cannot be copied" in night(workspace)[0]
    assert "Connect its disk" in failing(workspace)["backups"]
    (tmp_path / "disk").mkdir()
    assert night(workspace) == []
    (first,) = workspace.home.warehouse.backups.iterdir()
    cut(first)
    workspace.home.warehouse.path.unlink()
    (command,) = commands_in(failing(workspace)["warehouse"])
    assert command[:2] == ["restore", str(tmp_path / "disk" / "ilish" / first.name)]


def test_a_missing_warehouse_is_refused_and_nothing_is_published_or_backed_up(workspace, load):
    load(CATCH + "A,2001,10\n")
    night(workspace)
    home = workspace.home
    before = (home.snapshot.index(), nightly(home.warehouse.backups))
    home.warehouse.path.unlink()
    (home.path / "warehouse.duckdb.made").unlink()  # which a folder of format 1 lacks
    assert "is missing" in night(workspace)[0]
    assert "ilish restore" in ilish("status", code=1).stderr
    assert (home.snapshot.index(), nightly(home.warehouse.backups)) == before
    assert not home.warehouse.path.exists()
    ilish(*commands_in(failing(workspace)["warehouse"])[0])
    assert workspace.export("catch").height == 1


def test_lost_settings_are_noticed(workspace):
    write(workspace.home.config_path, "seed = 3")
    backup = workspace.backup()
    workspace.home.config_path.unlink()
    assert str(backup) in failing(Workspace(registry=Registry([])))["settings"]


KILLED_RESTORE = """
import os, sys
from pathlib import Path
from ilish_warehouse import Warehouse, restore

def die(event, arguments):
    if event == "os.rename" and Path(arguments[1]).name.startswith(sys.argv[3]):
        os.kill(os.getpid(), 9)

sys.addaudithook(die)
restore(Warehouse(Path(sys.argv[1])), Path(sys.argv[2]))
"""


@pytest.mark.parametrize(
    ("renaming", "expected"), [("restoring", (2, 2)), ("ilish.toml", (1, 1)), ("warehouse", (1, 1))]
)
def test_a_killed_restore_is_all_or_nothing_and_leaves_no_folder(workspace, load, renaming, expected):
    load(CATCH + "A,2001,10\n")
    write(workspace.home.config_path, "seed = 1")
    backup = workspace.backup()
    load(CATCH + "A,2002,10\n")
    write(workspace.home.config_path, "seed = 2")
    command = [sys.executable, "-c", KILLED_RESTORE, workspace.home.warehouse.path, backup, renaming]
    assert subprocess.run(command).returncode == -signal.SIGKILL
    assert list(workspace.home.path.glob("restoring-*"))
    again = Workspace(registry=Registry([]))
    assert (again.home.config().seed, again.export("catch").height) == expected
    assert not list(workspace.home.path.glob("restoring-*"))


def test_writers_that_race_each_write_their_own_file(tmp_path):
    wrong = []

    def write_often(name):
        for _ in range(40):
            write_whole(tmp_path / name, content := name.encode() * 50_000)
            wrong.extend([name] * ((tmp_path / name).read_bytes() != content))

    threads = [threading.Thread(target=write_often, args=[name]) for name in "abc"]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert (wrong, sorted(path.name for path in tmp_path.iterdir())) == ([], ["a", "b", "c"])


def test_the_storage_version_is_that_of_format_1(workspace):
    with workspace.home.warehouse.connect() as db:
        assert db.execute("SELECT current_setting('storage_compatibility_version')").fetchone() == ("v2.0.0",)
    with duckdb.connect(workspace.home.warehouse.path) as db:
        assert db.execute("SELECT tags['storage_version'] FROM duckdb_databases()").fetchone() == ("v2.0.0+",)


def test_a_query_may_give_any_type(workspace):
    query = (
        "SELECT INTERVAL 3 DAY AS gap, [INTERVAL 1 MONTH] AS gaps, union_value(a := 1) AS either, "
        "'101'::BIT AS bits, TIMESTAMP '2020-01-02' - TIMESTAMP '2020-01-01' AS \"a \"\"b\", 1 AS n"
    )
    row = {"gap": "3 days", "gaps": "[1 month]", "either": "1", "bits": "101", 'a "b': "1 day", "n": 1}
    assert ilish_json("sql", query) == [row]
    assert workspace.sql("SELECT now() AS t, DATE '2020-01-01' + 1 AS d")["d"][0].day == 2
    assert (
        workspace.sql("SELECT i, to_days(i::INT) AS d FROM range(3) t(i) ORDER BY i DESC")["d"][0] == "2 days"
    )
    for endless in ("DATE", "TIMESTAMP"):
        with pytest.raises(IlishError, match="Cast it to VARCHAR"):
            workspace.sql(f"SELECT 'infinity'::{endless} AS d")
