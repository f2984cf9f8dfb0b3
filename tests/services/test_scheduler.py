import signal
import threading
from datetime import UTC, datetime, timedelta

import pytest

from helpers import CATCH, ilish, running, wait_for, write
from ilish import Schedule
from ilish_services.scheduler import Scheduler, _doctor, examine
from ilish_services.scheduler._clock import nightly_trigger
from ilish_services.scheduler._inbox import Inbox
from ilish_warehouse import ReadOptions, add_night, now

QUICK = "schedule.inbox_seconds = 0.1\n"


def published(workspace):
    index = workspace.home.snapshot.index() or {"stocks": []}
    return {entry["stock"]: entry["status"] for entry in index["stocks"]}


def verdicts(workspace):
    return {check.name: check.verdict for check in examine(workspace.home)}


def record_night(workspace, age):
    with workspace.home.warehouse.connect() as db:
        add_night(db, now() - age, "It went well.", [], 0)


@pytest.fixture
def log(tmp_path):
    return write(tmp_path / "log.txt", "")


def test_the_default_night_is_two_in_dhaka():
    noon = datetime(2026, 1, 1, 12, tzinfo=UTC)
    assert nightly_trigger(Schedule()).get_next_fire_time(None, noon) == datetime(2026, 1, 1, 20, tzinfo=UTC)


def test_the_inbox_waits_for_a_file_to_stop_growing_and_ignores_lock_files(workspace):
    inbox, folder = Inbox(workspace), workspace.home.inbox
    write(folder / "~$catch.xlsx", "locked")
    write(folder / "catch.csv", CATCH + "A,2001,1")
    assert inbox.collect() == []
    write(folder / "catch.csv", CATCH + "A,2001,100\n")
    assert inbox.collect() == []
    write(folder / "more.csv", CATCH + "A,2002,x\n")
    assert inbox.collect() == []
    assert [report.outcome for report in inbox.collect()] == ["loaded", "rejected"]
    assert workspace.export("catch")["catch_t"].to_list() == [100]
    assert "row 2, column 'catch_t', value 'x'" in (folder / "rejected" / "more.csv.report.txt").read_text()
    write(folder / "catch.csv", CATCH + "A,2003,1\n")
    assert len(inbox.collect() + inbox.collect()) == 1
    assert sorted(path.name for path in (folder / "loaded").glob("*.csv")) == ["catch (2).csv", "catch.csv"]
    assert [path.name for path in folder.iterdir() if path.is_file()] == ["~$catch.xlsx"]


def test_a_dropped_file_refits_its_stock_alone_and_sigterm_stops_cleanly(
    toys_installed, workspace, load, log, tmp_path
):
    load(CATCH + "A,2001,10\nB,2001,10\n")
    write(workspace.home.config_path, f"{QUICK}defaults.log = '{tmp_path / 'fits'}'")
    with running("schedule", log=log) as scheduler:
        wait_for(lambda: "The nightly assessment" in log.read_text())
        assert "already running" in ilish("schedule", code=1).stderr
        (tmp_path / "fits").unlink()
        write(workspace.home.inbox / "new.csv", CATCH + "B,2002,70\n")
        wait_for(lambda: published(workspace) == {"A": "below_limit", "B": "healthy"})
        scheduler.send_signal(signal.SIGTERM)
        assert scheduler.wait() == 0
    assert [line[0] for line in (tmp_path / "fits").read_text().splitlines()] == ["B"]
    assert "Traceback" not in log.read_text()


def test_the_nightly_job_fires_at_its_time(workspace, log):
    soon = datetime.now(UTC) + timedelta(seconds=12)
    write(workspace.home.config_path, f"schedule = {{ nightly = '{soon:%H:%M:%S}', timezone = 'UTC' }}")
    record_night(workspace, timedelta(0))
    with running("schedule", log=log):
        wait_for(lambda: "The nightly assessment" in log.read_text())
    assert datetime.now(UTC) >= soon.replace(microsecond=0)


def test_missed_nights_are_caught_up_once(workspace, log):
    record_night(workspace, timedelta(days=3))
    assert verdicts(workspace)["last_night"] == "fail"
    with running("schedule", log=log):
        wait_for(lambda: verdicts(workspace)["last_night"] == "pass")
    with running("schedule", log=log):
        wait_for(lambda: "The start assessment" in log.read_text())
    assert log.read_text().count("The nightly assessment") == 1


def backups_after_a_night(workspace):
    with Scheduler(workspace, threading.Event()) as scheduler:
        assert scheduler.run_once() == []
    return sorted(workspace.home.warehouse.backups.glob("nightly-*"))


def test_a_night_keeps_so_many_backups_and_no_others_are_deleted(workspace, load):
    write(workspace.home.config_path, "keep.backups = 2")
    own = workspace.backup()
    for year in range(2001, 2004):
        load(f"{CATCH}A,{year},5\n")
        kept = backups_after_a_night(workspace)
    assert (len(kept), own.exists()) == (2, True)


def test_an_idle_night_makes_a_backup_only_if_the_last_one_is_damaged_or_lacks_a_mapping(workspace):
    (first,) = backups_after_a_night(workspace)
    assert backups_after_a_night(workspace) == [first]
    first.write_bytes(first.read_bytes()[:100])
    assert len(backups_after_a_night(workspace)) == 2
    workspace.home.mappings.save("office", ReadOptions(catch_unit="kg"))
    assert len(backups_after_a_night(workspace)) == 3


def test_a_mapping_has_a_folder_in_the_inbox(workspace):
    workspace.home.mappings.save("office", ReadOptions(catch_unit="kg", values={"stock": "A"}))
    write(workspace.home.inbox / "office" / "a.csv", "year,catch\n2001,500\n")
    inbox = Inbox(workspace)
    assert len(inbox.collect() + inbox.collect()) == 1
    assert workspace.export("catch").rows() == [("A", 2001, 0.5)]


def test_the_doctor_fails_on_stale_stocks_and_a_full_disk(workspace, load, monkeypatch):
    load(CATCH + "A,2001,10\n")
    assert "1 stocks are stale: A" in ilish("doctor", code=1).stdout
    workspace.assess()
    assert "fail" not in verdicts(workspace).values()
    monkeypatch.setattr(_doctor, "_LEAST_FREE_BYTES", 10**18)
    assert verdicts(workspace)["disk"] == "fail"
