"""No file in the inbox is left half loaded, and none blocks another."""

import os
import subprocess
import sys

import pytest

from helpers import CATCH, install_entry_point, running, wait_for, write, write_workbook
from ilish_services.scheduler import _inbox, _loader
from ilish_services.scheduler._inbox import Inbox
from injuries import cut, failing
from servers import Hook, listening

START, REST = (CATCH + "A,2001,55").encode(), b"0000\nA,2002,560000\n"
WHOLE = [("A", 2001, 550_000), ("A", 2002, 560_000)]


def looks(inbox, count=3):
    return [report for _ in range(count) for report in inbox.collect()]


def filed(workspace, folder):
    return sorted(
        path.name for path in (workspace.home.inbox / folder).glob("*") if ".report" not in path.name
    )


@pytest.fixture
def copy(workspace):
    """A copy into the inbox that has written its first bytes, and holds the file open."""
    with (workspace.home.inbox / "catch.csv").open("wb", buffering=0) as file:
        file.write(START)
        yield file


@pytest.fixture
def impatient(monkeypatch):
    monkeypatch.setattr(_inbox, "_PATIENCE_LOOKS", 0)


def test_a_copy_that_stalls_with_the_file_open_is_waited_for(workspace, copy):
    inbox = Inbox(workspace)
    assert looks(inbox, 5) == []
    copy.write(REST)
    copy.close()
    looks(inbox)
    assert (workspace.export("catch").rows(), workspace.loads().height) == (WHOLE, 1)
    assert "stalled" in inbox.notices[0]


def test_a_copy_that_finishes_inside_loaded_is_loaded_again_even_after_a_restart(workspace, copy, impatient):
    looks(Inbox(workspace))
    assert workspace.export("catch").rows() == [("A", 2001, 55)]
    copy.write(REST)
    copy.close()
    assert "catch.csv" in failing(workspace)["inbox"]
    looks(inbox := Inbox(workspace))
    assert (workspace.export("catch").rows(), workspace.loads()["stands"].sum()) == (WHOLE, 1)
    assert "Load 1 held only its start" in inbox.notices[0]
    assert (filed(workspace, "loaded"), "inbox" in failing(workspace)) == (["catch.csv"], False)


def test_the_start_does_not_stay_if_the_whole_is_rejected(workspace, copy, impatient):
    looks(inbox := Inbox(workspace))
    copy.write(b"0000\nA,2002,x\n")
    looks(inbox)
    assert (workspace.export("catch").height, filed(workspace, "rejected")) == (0, ["catch.csv"])


def test_half_a_workbook_that_finishes_inside_rejected_is_loaded(workspace, tmp_path, impatient):
    content = write_workbook(tmp_path / "a.xlsx", catch=[["stock", "year", "catch_t"], *WHOLE]).read_bytes()
    with (workspace.home.inbox / "a.xlsx").open("wb", buffering=0) as file:
        file.write(content[:2000])
        inbox = Inbox(workspace)
        assert [report.outcome for report in looks(inbox)] == ["rejected"]
        file.write(content[2000:])
    looks(inbox)
    assert (workspace.export("catch").rows(), filed(workspace, "rejected")) == (WHOLE, [])


def test_a_copy_that_is_begun_again_replaces_the_load_of_its_start(workspace):
    inbox, path = Inbox(workspace), workspace.home.inbox / "catch.csv"
    for content in (START, START + REST):
        path.write_bytes(content)
        looks(inbox)
    assert workspace.loads().filter("stands")["load_id"].to_list() == [3]
    assert workspace.export("catch").rows() == WHOLE


@pytest.mark.parametrize(("encoding", "ending"), [("utf-8", ""), ("utf-16", "\n")])
def test_a_file_that_only_gained_rows_since_last_time_undoes_nothing(workspace, encoding, ending):
    inbox = Inbox(workspace)
    for rows in ("A,2001,5", "A,2001,5\nA,2002,6"):
        write(workspace.home.inbox / "catch.csv", CATCH + rows + ending, encoding)
        looks(inbox)
    assert (workspace.loads()["stands"].to_list(), inbox.notices) == ([True, True], [])


def test_a_filed_file_that_is_touched_or_edited_undoes_nothing(workspace):
    write(workspace.home.inbox / "a.csv", CATCH + "A,2001,5\n")
    looks(inbox := Inbox(workspace))
    os.utime(kept := workspace.home.inbox / "loaded" / "a.csv", (0, 0))
    assert (looks(inbox), inbox.notices) == ([], [])
    write(kept, CATCH + "B,2001,77\n")
    assert (looks(inbox), len(inbox.notices), workspace.loads().height) == ([], 1, 1)


KILLED_BEFORE_FILING = """
import os
from ilish_services import Workspace
from ilish_services.scheduler import _filed, _inbox

_filed.Filed.put = lambda *_: os.kill(os.getpid(), 9)
inbox = _inbox.Inbox(Workspace())
inbox.collect(), inbox.collect()
"""


def test_a_start_that_was_loaded_just_before_a_power_cut_is_undone_too(workspace):
    path = write(workspace.home.inbox / "catch.csv", CATCH + "Hil,2001,1\nHilsa,2001,55")
    subprocess.run([sys.executable, "-c", KILLED_BEFORE_FILING], check=False)
    assert workspace.export("catch").height == 2
    path.write_bytes(START + REST)
    looks(Inbox(workspace))
    assert workspace.export("catch").rows() == WHOLE


def test_odd_names_and_a_damaged_workbook_block_nothing(workspace, tmp_path):
    folder = workspace.home.inbox
    cut(write_workbook(folder / "0.xlsx", catch=[["stock", "year", "catch_t"], *WHOLE]))
    names = [os.fsdecode(b"p\xeache.csv"), "ই" * 82 + ".csv", "ই" * 82 + "x.csv", "z.csv"]
    for year, name in enumerate(names, 2001):
        write(folder / name, f"{CATCH}A,{year},1\n")
    write(folder / "loaded", "a file in the place of the folder")
    (folder / "loop.csv").symlink_to("loop.csv")
    looks(inbox := Inbox(workspace))
    assert (workspace.export("catch").height, inbox.stuck) == (4, {})
    assert ("p%EAche.csv" in filed(workspace, "loaded"), len(filed(workspace, "loaded"))) == (True, 4)
    assert filed(workspace, "rejected") == ["0.xlsx", "loaded (2)"]


READER = """
import os, time
from ilish import hookimpl

class Panic(BaseException):
    pass

@hookimpl
def ilish_open_file(path):
    if path.stem == "crashes":
        os.kill(os.getpid(), 11)
    if path.stem == "hangs":
        time.sleep(600)
    if path.stem == "panics":
        raise Panic("vessel V17")
"""


def test_a_file_that_crashes_or_hangs_its_reader_is_rejected_and_logged(
    workspace, tmp_path, monkeypatch, caplog
):
    install_entry_point(tmp_path / "site", "frail", "frail", "ilish.readers")
    write(tmp_path / "site" / "frail.py", READER)
    monkeypatch.syspath_prepend(tmp_path / "site")
    inbox = Inbox(workspace)
    for name in ("crashes", "panics", "sound"):
        write(workspace.home.inbox / f"{name}.csv", CATCH + "A,2001,1\n")
    assert [report.outcome for report in looks(inbox)] == ["rejected", "rejected", "loaded"]
    monkeypatch.setattr(_loader, "_SECONDS", 2)
    write(workspace.home.inbox / "hangs.csv", CATCH + "A,2002,1\n")
    assert [report.outcome for report in looks(inbox)] == ["rejected"]
    assert all(words in caplog.text for words in ("crashes.csv: Reading it ended", "stopped after 2 seconds"))


def test_the_running_service_tells_people_of_a_stalled_copy(workspace, copy, tmp_path, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with listening(Hook) as (port, posts):
        settings = f"schedule.inbox_seconds = 0.01\nnotify.webhook.url = 'http://127.0.0.1:{port}/'"
        write(workspace.home.config_path, settings)
        with running("schedule"):
            wait_for(lambda: filed(workspace, "loaded"))
            copy.write(REST)
            copy.close()
            wait_for(lambda: workspace.export("catch").rows() == WHOLE)
            wait_for(lambda: any("held only its start" in post["text"] for post in posts))
