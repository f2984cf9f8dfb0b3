"""What the release 25421e0 offered still works, and what it stored still opens."""

import json
import os
import re
import signal
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from ilish import Registry, jsonable
from ilish_plugins.cpue import Cpue
from ilish_services import Workspace
from ilish_warehouse import _database, csv_chunks, estimates_of, full_results
from injuries import doctor, failing, night
from toys import Double, Total

HERE = Path(__file__).parent


def parse(text):
    """By name: the arguments that can be given by place, in order, and whether each has a default."""
    found = {}
    for name, _, rest in (line.partition(":") for line in text.splitlines()):
        words = [*rest.split(), "*"]
        places = [word.rstrip("=") for word in words[: words.index("*")]]
        found[name] = (places, {word.rstrip("="): word.endswith("=") for word in words if word != "*"})
    return found


def breaks(released, present):
    for name, (places, optional) in released.items():
        if name not in present:
            yield f"{name} is gone"
            continue
        places_now, optional_now = present[name]
        if places_now[: len(places)] != places:
            yield f"{name} takes {places_now}, and took {places}"
        yield from (f"{name} has lost {word}" for word in optional.keys() - optional_now.keys())
        needed = (word for word, is_optional in optional_now.items() if not is_optional)
        yield from (f"{name} now needs {word}" for word in needed if optional.get(word, True))


@pytest.fixture(scope="module")
def surfaces():
    environment = {**os.environ, "NUMBA_DISABLE_JIT": "1"}
    done = subprocess.run(
        [sys.executable, HERE / "surface.py"], env=environment, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    return parse((HERE / "surface.txt").read_text()), parse(done.stdout)


def test_no_released_name_argument_flag_or_route_has_gone(surfaces):
    assert list(breaks(*surfaces)) == []


def test_every_new_public_name_is_in_the_manual(surfaces):
    """Whatever is public is frozen by the next release. The methods' own classes are documented as a kind."""
    released, present = surfaces
    manual = " ".join(page.read_text(encoding="utf-8") for page in (HERE.parents[1] / "docs").rglob("*.md"))
    new = set()
    for name, (_, members) in present.items():
        if name.endswith((" attributes", " values")):
            old = released.get(name, (None, {}))[1]
            new |= {f"{name.split()[0]}.{member}" for member in members.keys() - old.keys()}
        elif name not in released:
            new.add(name)
    words = set(re.findall(r"\w+", manual))
    unknown = (name for name in new if re.findall(r"\w+", name)[-1] not in words)
    assert " ".join(sorted(name for name in unknown if not name.startswith("ilish_plugins."))) == ""


@pytest.mark.parametrize(
    ("present", "is_break"),
    [
        ("f: a b= c= * d= e=", False),
        ("f: a= b= d=", False),
        ("g: a b= * d=", True),
        ("f: b= a * d=", True),
        ("f: a b * d=", True),
        ("f: a b= * d= e", True),
        ("f: a b=", True),
        ("f: a * b= d=", True),
    ],
)
def test_the_comparison_tells_a_break_from_an_addition(present, is_break):
    assert any(breaks(parse("f: a b= * d="), parse(present))) == is_break


@pytest.fixture
def expected(tmp_path):
    """Unpacks the folder as the test's own. Its data are simulated."""
    with zipfile.ZipFile(HERE / "format-1.zip") as archive:
        archive.extractall(tmp_path)
    return json.loads((tmp_path / "expected.json").read_text())


def opened(home=None):
    return Workspace(home, Registry([Total(), Double(), Cpue()]))


def within(present, released):
    """The present rows, with only the fields that the released ones had."""
    return [{name: row[name] for name in old} for row, old in zip(jsonable(present), released, strict=True)]


def assert_whole(workspace, expected):
    for name, text in expected["tables"].items():
        assert "".join(csv_chunks(workspace.export(name))) == text
    assert within(workspace.loads().to_dicts(), expected["loads"]) == expected["loads"]
    runs = [workspace.run(run) for run in workspace.runs()["run_id"]]
    assert within(runs, expected["runs"]) == expected["runs"]
    assert within(workspace.changes(), expected["changes"]) == expected["changes"]
    released = [item.released for item in workspace.statuses() if item.released]
    signed = list(expected["released"].values())
    assert within(released, signed) == signed
    estimates = {run["run_id"]: run["estimates"] for run in runs if run["outcome"] == "fitted"}
    with workspace.home.warehouse.connect() as db:
        results = full_results(db, estimates)
    assert {run_id: estimates_of(result) for run_id, result in results.items()} == estimates
    config = workspace.home.config()
    assert (config.seed, config.keep.backups, config.scenarios("Eel")) == (7, 3, ["half"])
    assert workspace.home.mappings.apply("office").catch_unit == "kg"


def test_its_folder_opens_whole_and_goes_on_working(expected):
    workspace = opened()
    assert workspace.home.snapshot._is_older()
    assert_whole(workspace, expected)
    assert workspace.export("catch", as_of=7).filter(stock="Eel")["catch_t"].to_list() == [21]
    assert workspace.undo(6).restored == 1
    assert night(workspace) == []
    assert (failing(workspace), doctor(workspace)["inbox"].verdict) == ({}, "pass")
    assert workspace.result("Eel", "total").quantities["total"].estimate == 13


def test_its_backup_is_verified_and_restored_whole(expected, tmp_path):
    (backup,) = (tmp_path / "home" / "backups").iterdir()
    workspace = opened(tmp_path / "elsewhere")
    workspace.restore(backup)
    assert_whole(workspace, expected)


def test_its_snapshot_is_rebuilt_unasked_without_one_vessels_figure(expected):
    snapshot = opened().home.snapshot

    def shows_the_lone_trip():
        return any(b"76.54321" in snapshot.content(name) for name in snapshot.part_names())

    assert shows_the_lone_trip()
    opened().publish()  # before any refit
    assert (snapshot._is_older(), snapshot._is_whole(), shows_the_lone_trip()) == (False, True, False)
    assert opened().assess().failed == 0
    assert not shows_the_lone_trip()


def test_a_copy_that_had_finished_inside_loaded_is_pointed_out(expected, tmp_path):
    with (tmp_path / "home" / "inbox" / "loaded" / "eel.csv").open("a") as file:
        file.write("2003,4000,true\n")
    assert "eel.csv" in doctor(opened())["inbox"].message


KILLED_MIGRATION = """
import os, sys
from pathlib import Path
from ilish_warehouse import Warehouse, _database, _sql

def die(*_):
    os.kill(os.getpid(), 9)

if sys.argv[2] == "backing up":
    sys.addaudithook(lambda event, _: event == "os.rename" and die())
if sys.argv[2] == "altering tables":
    _sql.views = die
with Warehouse(Path(sys.argv[1])).connect():
    die()  # committed, and not yet merged into the file
"""


@pytest.mark.parametrize("moment", ["backing up", "altering tables", "committed"])
def test_a_kill_in_mid_migration_loses_nothing(expected, moment):
    workspace = opened()
    command = [sys.executable, "-c", KILLED_MIGRATION, workspace.home.warehouse.path, moment]
    assert subprocess.run(command).returncode == -signal.SIGKILL
    assert_whole(workspace, expected)
    with workspace.home.warehouse.connect() as db:
        versions = [version for (version,) in db.execute("SELECT version FROM migrations").fetchall()]
    assert versions == list(range(1, len(_database.migrations()) + 1))
