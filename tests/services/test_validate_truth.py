"""Scoring a folder against known answers, with toy methods in a real warehouse."""

import json

import pytest
from filelock import FileLock
from typer.testing import CliRunner

from helpers import CATCH, SHARED, needs_shared, write, write_workbook
from ilish import IlishError, Registry
from ilish_services import Workspace
from ilish_services.cli._app import app
from ilish_services.validation._inputs import Sources, load_only
from ilish_services.validation._known import assess_known
from ilish_services.validation._truth_file import pick, read_truth
from toys import Double, Total

REGISTRY = Registry([Double(), Total()])
INDEX = "stock,index,year,value\n"


@pytest.fixture
def truth(tmp_path):
    """The toy's SPR is the catch over 100 t. The truth would pass for a catch table, were it loaded."""
    folder = tmp_path / "set"
    write(folder / "landings.csv", CATCH + "A,2001,10\nB,2001,30\nC,2001,50\n")
    write(folder / "index.csv", INDEX + "A,survey,2001,1\n")
    write(folder / "index_assessed_biomass.csv", INDEX + "B,assessed,2001,1\n")
    write(folder / "shares.csv", "stock,fleet,share\nA,x,1\n")
    write(folder / "README.md", "Notes.")
    rows = "A,Cod,0.1,2002,999,x\nB,Cod,0.3,2002,999,y\nC,Ling,0.1,2002,999,y\nD,Tusk,0.5,2002,999,y\n"
    return write(folder / "answers.csv", "\ufeffstock,species,spr,year,catch_t,sea\n" + rows + "E,Eel,,,,y\n")


@pytest.fixture
def validate(monkeypatch):
    monkeypatch.setattr(Registry, "installed", lambda *_: REGISTRY)

    def run(*arguments, code=0):
        done = CliRunner().invoke(
            app, ["validate", "--jobs", "1", *map(str, arguments)], catch_exceptions=False
        )
        assert done.exit_code == code
        return done.stdout

    return run


def test_the_command_scores_the_tables_and_never_loads_the_truth(validate, truth, tmp_path):
    options = ("--truth", truth, "--keep", tmp_path / "fits", "--by", "sea")
    found = json.loads(validate(*options, "--json", "--plot", tmp_path / "plot.svg"))
    assert (found["files"], found["simulated"]) == (["index.csv", "landings.csv"], False)
    assert sorted(found["left_out"]) == ["index_assessed_biomass.csv", "shares.csv"]
    assert (found["stocks"], found["species"], found["without_data"]) == (4, 3, ["D"])
    right = {row["value"]: row["right"]["count"] for row in found["scores"] if row["by"] == "total"}
    assert right == {None: 2, "x": 1, "y": 1}
    assert "total: SPR" in (tmp_path / "plot.svg").read_text()
    assert not (tmp_path / "home").exists()
    lines = [" ".join(line.split()) for line in validate(*options).splitlines()]
    assert any(line.startswith("total spr 3/4 75%") and line.count("2/3 67%") == 2 for line in lines)


def test_kept_fits_are_refitted_only_where_something_changed(truth, tmp_path):
    def ran(**options):
        study = assess_known(REGISTRY, truth, keep=tmp_path / "fits", jobs=1, **options)
        return study.work.ran, study.stocks[0].assessments[0].result.quantities["total"].estimate

    assert [ran(), ran(), ran(sources=Sources(without=["index"]))] == [(3, 10), (0, 10), (0, 10)]
    write(truth.parent / "landings.csv", CATCH + "A,2002,12\nB,2001,30\nC,2001,50\n")
    assert [ran(), ran(rows=read_truth(truth)[:1], force=True)] == [(1, 12), (1, 12)]


def test_a_quick_fit_skips_scenarios_and_never_stands_in_for_a_full_one(truth, tmp_path):
    settings = write(tmp_path / "own.toml", "[methods.total]\nother_scales = [9]\n")
    options = {"settings": settings, "keep": tmp_path / "fits", "jobs": 1}
    quick, full = (
        assess_known(REGISTRY, truth, read_truth(truth)[:1], quick=quick, **options).stocks[0].assessments[0]
        for quick in (True, False)
    )
    assert (quick.result.scenarios, quick.result.responses, list(full.result.scenarios)) == (
        {},
        [],
        ["scale 9"],
    )
    assert quick.result.quantities == full.result.quantities


def test_a_crash_is_no_answer_even_if_an_earlier_fit_was_kept(validate, truth, tmp_path):
    options = ("--truth", truth, "--keep", tmp_path / "fits", "--stock", "A", "--json")
    assert json.loads(validate(*options))["calls"]
    settings = write(tmp_path / "own.toml", '[methods.total]\nfault = "raise"\n')
    found = json.loads(validate(*options, "--settings", settings, "--plot", tmp_path / "none.png", code=1))
    assert (found["calls"], found["fits"]["total"]["crashed"], found["crashes"][0]["stock"]) == ([], 1, "A")


def test_a_file_made_from_the_answers_is_scored_on_its_own_stocks_and_says_so(validate, truth):
    text = validate("--truth", truth, "--derived", "index_assessed_biomass.csv")
    assert text.startswith("Stocks: 1. Species: 1.")
    assert "these scores flatter: index_assessed_biomass.csv" in text


def test_the_harder_simulator_is_scored_as_its_written_folder_is(validate, tmp_path):
    validate("--hard", "--stocks", 4, "--seed", 5, "--write", tmp_path / "set")
    options = ("--by", "data", "--keep", tmp_path / "fits")
    written = validate("--truth", tmp_path / "set" / "truth.csv", *options)
    assert written.startswith("SIMULATED DATA")
    assert validate("--hard", "--stocks", 4, "--seed", 5, *options) == written


@pytest.mark.parametrize(
    ("sources", "files"),
    [
        (Sources(only=["catch"]), ["landings.csv"]),
        (Sources(only=["index"]), ["index.csv"]),
        (Sources(only=["index.csv"]), ["index.csv"]),
        (Sources(without=["landings.csv"]), ["index.csv"]),
        (
            Sources(without=["index"], derived=["index_assessed_biomass.csv"]),
            ["index_assessed_biomass.csv", "landings.csv"],
        ),
    ],
)
def test_tables_and_files_can_be_chosen(workspace, truth, sources, files):
    assert load_only(workspace, truth, sources).files == files
    assert workspace.loads()["file"].to_list() == files


def test_a_faulty_or_mixed_file_stops_the_scoring_and_says_what_to_do(workspace, truth):
    sheets = {"catch": [["stock", "year", "catch_t"], ["Z", 2001, 1]]}
    sheets["index"] = [["stock", "index", "year", "value"], ["Z", "x", 2001, 1]]
    write_workbook(truth.parent / "both.xlsx", **sheets)
    with pytest.raises(IlishError, match="holds catch, index"):
        load_only(workspace, truth, Sources(without=["index"]))
    write(truth.parent / "bad.csv", CATCH + "Y,2001,-1\n")
    with pytest.raises(IlishError, match=r"bad.csv, row 2.*--without 'bad.csv'"):
        load_only(workspace, truth, Sources())


def test_a_working_folder_is_never_emptied_and_a_kept_one_is_never_shared(truth, tmp_path):
    (own := Workspace(tmp_path / "own", REGISTRY)).load(truth.parent / "landings.csv")
    with pytest.raises(IlishError, match="did not make it"):
        assess_known(REGISTRY, truth, keep=own.home.path)
    assert own.export("catch").height == 3
    write(tmp_path / "fits" / "validate.json", "{}")
    with FileLock(tmp_path / "fits" / "validate.lock"), pytest.raises(IlishError, match="Another scoring"):
        assess_known(REGISTRY, truth, keep=tmp_path / "fits")


def test_stocks_are_picked_by_any_value_of_every_column(truth):
    picked = pick(read_truth(truth), ["A", "B", "D"], ["species=Cod", "species=Ling", "sea=y"])
    assert [row.stock for row in picked] == ["B"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "needs the column stock"),
        ("stock;spr\nA;0,1\n", "commas between"),
        ("stock,spr\nA,35\n", "row 2: spr is '35'.*0 to 1"),
        ("stock,b_bmsy\nA,1\nB,nan\n", "row 3: b_bmsy is 'nan'"),
        ("stock,spr\nA,0.1\nA,0.2\n", "row 3.*repeated"),
        ("stock,spr\nA,0,1\n", "3 cells under 2"),
        ("stock,spr\nA,\n", "no value"),
    ],
)
def test_a_faulty_truth_is_refused(tmp_path, text, message):
    with pytest.raises(IlishError, match=message):
        read_truth(write(tmp_path / "truth.csv", text))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--by", "see"], "no column 'see'.*sea"),
        (["--where", "sea"], "COLUMN=VALUE"),
        (["--stock", "Q"], "the stock 'Q'"),
        (["--stock", "D"], "None of the stocks"),
        (["--without", "indx"], "no table.*index"),
        (["--only", "hauls"], "No table is left"),
        (["--derived", "answers.csv"], "no file 'answers.csv'"),
        (["--plot", "plot.gif"], "svg or .png"),
        (["--settings", "absent.toml"], "no file absent.toml"),
        (["--hard"], "cannot go with --truth"),
    ],
)
def test_a_bad_option_is_refused_before_any_fit(validate, truth, options, message):
    with pytest.raises(IlishError, match=message):
        validate("--truth", truth, *options)


def test_an_option_that_would_do_nothing_is_refused(validate):
    with pytest.raises(IlishError, match="--quick needs --truth or --hard"):
        validate("--quick")


@needs_shared
@pytest.mark.parametrize(("name", "stocks", "species"), [("lengths", 42, 23), ("catches", 206, 107)])
def test_the_assessed_stocks_load(workspace, name, stocks, species):
    truth = SHARED / "data" / f"assessed_{name}" / "truth.csv"
    rows, loaded = read_truth(truth), load_only(workspace, truth, Sources())
    assert (len(rows), len({row.species for row in rows})) == (stocks, species)
    assert {row.stock for row in rows} == set(workspace.export("catch")["stock"])
    assert list(loaded.left_out) == [{"lengths": "catch_shares.csv"}.get(name, "index_assessed_biomass.csv")]
