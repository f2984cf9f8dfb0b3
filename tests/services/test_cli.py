import csv
import io
import os
import shutil
import subprocess
import sys

import pytest

from helpers import CATCH, ROOT, ilish, ilish_json, write

CASE = ROOT / "tests" / "reference" / "blicc" / "sim_logistic_mpd"


def test_load_assess_status_and_export_keep_their_contract(toys_installed, tmp_path):
    path = write(tmp_path / "catch.csv", CATCH + "ইলিশ,2001,10\nB,2001,80\n")
    write(tmp_path / "home" / "ilish.toml", "defaults.fault = 'print'", "utf-8-sig")
    assert ilish_json("load", path, "--dry-run")["added"] == 2
    assert ilish_json("load", path).items() >= {"added": 2, "unchanged": 0, "rejected": 0}.items()
    counts = {"ran": 2, "fresh": 0, "not_ready": 0, "failed": 0}
    assert ilish_json("assess", "--method", "total", "--jobs", 1).items() >= counts.items()
    healthy, low = ilish_json("status")
    assert healthy.keys() >= {"stock", "status", "method", "grade", "reason", "quantities"}
    assert (low["stock"], low["status"], low["quantities"]["total"]) == (
        "ইলিশ",
        "below_limit",
        {"estimate": 10},
    )
    assert "below_limit" in ilish("status").stdout
    assert ilish("export", "catch").stdout == CATCH + "B,2001,80\nইলিশ,2001,10\n"


def test_a_crash_or_a_bad_row_exits_non_zero_with_json_alone(toys_installed, tmp_path):
    bad = ilish("load", write(tmp_path / "bad.csv", CATCH + "A,2001,x\n"), "--json", code=1)
    assert "bad.csv, row 2, column 'catch_t', value 'x'" in bad.stderr
    assert bad.stdout.startswith('{"added": 0, "unchanged": 0, "rejected": 1')
    ilish("load", write(tmp_path / "catch.csv", CATCH + "A,2001,1\nB,2001,1\n"))
    write(tmp_path / "home" / "ilish.toml", "stocks.A.fault = 'raise'")
    assert ilish_json("assess", "--method", "total", code=1).items() >= {"ran": 1, "failed": 1}.items()


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["export", "lenghts"], "Did you mean 'lengths'"),
        (["run", "blic", "."], "Did you mean 'blicc'"),
        (["run", "blicc", "absent"], "no folder absent"),
        (["run", "blicc", ROOT / "docs"], "No fish have been measured"),
        (["load", "absent.csv"], "no file or folder"),
        (["load", ROOT / ".ci"], "no table was found"),
        (["assess", "--stock", "A"], "no stock 'A'"),
        (["status", "--home", ROOT / "README.md"], "cannot be made"),
    ],
)
def test_a_users_error_is_a_message(arguments, words):
    assert words in ilish(*arguments, code=1).stderr


def test_a_broken_settings_file_is_named_with_its_line(tmp_path):
    write(tmp_path / "home" / "ilish.toml", "seed = 1\n[methods\n")
    assert "line 2" in ilish("assess", code=1).stderr


def test_the_home_is_the_option_then_the_variable_then_the_default(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    ilish("--home", "before", "status")
    ilish("status", "--home", "after")
    assert sorted(path.name for path in tmp_path.iterdir()) == ["after", "before"]
    monkeypatch.delenv("ILISH_HOME")
    assert ilish_json("status") == []
    assert {"ilish.toml", "inbox", "warehouse.duckdb"} <= {
        path.name for path in (tmp_path / "ilish-data").iterdir()
    }


def test_run_fits_a_folder_with_no_warehouse(tmp_path):
    found = ilish_json("run", "blicc", CASE)
    assert found.keys() >= {"method", "quantities", "series", "checks", "diagnostics"}
    assert found["quantities"]["spr"].keys() >= {"estimate", "mean", "median", "sd", "q025", "q975"}
    assert found["diagnostics"]["fit_cpu_seconds"] > 0
    assert not (tmp_path / "home").exists()
    folder = shutil.copytree(CASE, tmp_path / "case")
    write(folder / "settings.toml", "[settings]\nlinf_sd = 1")
    assert "Did you mean 'linf_sd_cm'" in ilish("run", "blicc", folder, code=1).stderr


def test_run_fits_what_feeds_a_method_and_asks_which_stock(toys_installed, tmp_path):
    write(tmp_path / "catch.csv", CATCH + "A,2001,10\nB,2001,80\n")
    write(tmp_path / "settings.toml", "methods.total.scale = 0.5")
    assert "Choose one with --stock" in ilish("run", "double", tmp_path, code=1).stderr
    found = ilish_json("run", "double", tmp_path, "--stock", "B")
    assert found["quantities"]["double"]["estimate"] == pytest.approx(0.8, abs=0.01)


def test_methods_lists_needs_and_settings():
    blicc = next(item for item in ilish_json("methods") if item["name"] == "blicc")
    assert blicc["version"]
    assert "lengths" in blicc["tables"]
    assert "linf_sd_cm" in ilish("methods").stdout


@pytest.mark.parametrize("arguments", [["--help"], ["status"], ["assess"], ["methods"]])
def test_quick_commands_import_nothing_slow(arguments):
    command = [sys.executable, "-X", "importtime", "-m", "ilish_services", *arguments]
    lines = subprocess.run(command, capture_output=True, text=True, check=True).stderr.splitlines()
    imported = {line.split("|")[-1].strip() for line in lines}
    assert "duckdb" in imported
    assert not imported & {"numba", "scipy", "streamlit", "pandas"}


def test_the_demo_is_labelled_repeatable_and_kept_from_real_data(tmp_path):
    assert "SIMULATED" in ilish("demo", "--no-serve", "--species", 2).stdout
    statuses = ilish_json("status")
    assert all(item["simulated"] for item in statuses)
    assert next(item for item in statuses if item["stock"] == "Tenualosa ilisha")["status"] != "unknown"
    assert {row["simulated"] for row in csv.DictReader(io.StringIO(ilish("export", "lengths").stdout))} == {
        "true"
    }
    assert "\n0 ran" in ilish("demo", "--no-serve", "--species", 2).stdout
    ilish("load", write(tmp_path / "catch.csv", CATCH + "A,2001,1\n"), "--home", tmp_path / "real")
    assert "holds real data" in ilish("demo", "--no-serve", "--home", tmp_path / "real", code=1).stderr


def test_the_product_runs_from_a_wheel_outside_the_checkout(tmp_path, monkeypatch):
    pip = [
        sys.executable,
        "-m",
        "pip",
        "install",
        "--quiet",
        "--no-index",
        "--no-build-isolation",
        "--no-deps",
    ]
    subprocess.run([*pip, "--target", tmp_path / "site", ROOT], check=True)
    roots = [
        path
        for path in ROOT.glob("*/ilish*")
        if path.parent.name in ("platform", "plugins", "warehouse", "services")
    ]
    sources = {
        path.relative_to(root.parent)
        for root in roots
        for path in root.rglob("*.*")
        if "__pycache__" not in path.parts
    }
    assert [path for path in sources if not (tmp_path / "site" / path).exists()] == []
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONPATH", os.fspath(tmp_path / "site"))
    where = subprocess.check_output(
        [sys.executable, "-c", "import ilish_services as s; print(s.__file__)"], text=True
    )
    assert where.startswith(str(tmp_path))
    ilish("load", write(tmp_path / "catch.csv", CATCH + "A,2001,1\n"))
    assert ilish_json("assess")["not_ready"] > 0
