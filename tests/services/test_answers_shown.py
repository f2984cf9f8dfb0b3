"""What people see follows from the answers, here of methods that are far surer than their errors allow."""

import html
import json
import re

import fastexcel
import pytest
from typer.testing import CliRunner

from helpers import CATCH, write
from ilish import Registry
from ilish._judging.errors import ErrorModel, Record, Tally
from ilish_services import Workspace
from ilish_services.cli._app import app
from ilish_services.publishing._changes import _told, in_words
from ilish_services.publishing._pages import _steps
from ilish_services.views import Painter, Words, kobe_of_all, priorities, spr_rows, status_rows
from ilish_services.views._older import read_index, read_page
from ilish_services.views._outcomes import outcomes
from ilish_services.views._questions import questions
from ilish_services.views._sentences import grade_record
from sayers import LINES, Both, Guess, Other, saying

REGISTRY = Registry([Both(), Other(), Guess()])
SETTINGS = """
stocks.Split.both = { spr = 0.16, b_bmsy = 1.6 }
stocks.Quarrel = { both = { b_bmsy = 0.15 }, other = { b_bmsy = 0.2 }, guess = { b_bmsy = 1.9 } }
stocks.Landed.guess = { b_bmsy = 0.3, default_prior = true }
stocks.Stated.guess = { b_bmsy = 0.7 }
"""


def assessed(folder, settings=SETTINGS):
    workspace = Workspace(folder / "home", REGISTRY)
    names = dict.fromkeys(re.findall(r"stocks\.(\w+)", settings))
    rows = (f"{name},{year},10\n" for name in names for year in range(2011, 2023))
    workspace.load(write(folder / "catch.csv", CATCH + "".join(rows)))
    write(workspace.home.config_path, settings)
    workspace.assess(jobs=1)
    return workspace


@pytest.fixture(scope="module")
def office(tmp_path_factory):
    return assessed(tmp_path_factory.mktemp("office"))


@pytest.fixture(scope="module")
def entries(office):
    return {entry["stock"]: entry for entry in office.home.snapshot.index()["stocks"]}


def text(markup):
    return " ".join(html.unescape(re.sub("<[^>]*>", " ", markup)).split())


def painted(part, *arguments, language="en"):
    return text(Painter(Words(language), str_link).part(part, *arguments))


def str_link(**parameters):
    return "?"


def opened(office, entry):
    page = read_page(office.home.snapshot, entry)
    return page, questions(office.home.snapshot, entry, page)


def test_each_question_has_its_own_chances_and_two_bands_are_no_disagreement(office, entries):
    page, (spr, biomass) = opened(office, entries["Split"])
    assert "Probably far too hard Spawning potential (SPR): 16% (80% interval 9% to 27%) ▼ 70%" in painted(
        "questions.answer", page, spr
    )
    assert "Probably enough Biomass (B/Bmsy): 1.6 (80% interval 0.84 to 3.04) ▼ 1%" in painted(
        "questions.answer", page, biomass
    )
    listed = painted("stocks.list", [entries["Split"]])
    assert "Far too hard 70% likely · SPR 16%" in listed
    assert "disagree" not in listed + painted("stock.opening", page)
    assert "its own chance below the limit: over 99%" in painted("stock.methods", page)
    assert "১৬%" in painted("questions.answer", page, spr, language="bn")


def test_a_method_that_contradicts_the_answer_is_named(office, entries):
    page, _ = opened(office, entries["Quarrel"])
    assert "same question: Guess." in painted("stock.opening", page)
    assert "methods disagree" in painted("stocks.list", [entries["Quarrel"]])


def test_the_trend_is_in_order_and_ends_on_the_answer(office, entries):
    _, (_, biomass) = opened(office, entries["Quarrel"])
    first, last = biomass.trend
    assert (first["year"], first["estimate"] / last["estimate"]) == (2020, pytest.approx(1.5))
    assert [last["estimate"], last["q90"]] == pytest.approx(
        [biomass.answer["estimate"], biomass.answer["q90"]]
    )


def test_catch_alone_under_a_default_prior_says_what_to_collect_and_keeps_its_msy(office, entries):
    page, (spr, biomass) = opened(office, entries["Landed"])
    assert (entries["Landed"]["status"], entries["Landed"]["indicators"]) == ("unknown", {})
    assert (spr.needs[0], biomass.needs) == ("lengths", ["index", "prior"])
    assert "about 500 t a year. ( Guess )" in painted("questions.answer", page, biomass)
    methods = painted("stock.methods", page)
    assert ("answers nothing" in methods, "Below limit" in methods) == (True, False)
    assert "no measured record" in painted("stock.opening", opened(office, entries["Stated"])[0])


def test_tables_and_charts_of_all_stocks_hold_the_answers(office, entries):
    spr, biomass = (entries["Split"]["answers"][name] for name in LINES)
    (row,) = office.status_table().filter(stock="Split").to_dicts()
    assert (row["indicator"], row["q90"], row["p_below_limit"]) == ("spr", spr["q90"], spr["p_below_limit"])
    assert (row["b_bmsy_status"], row["b_bmsy_p_below_limit"]) == ("healthy", biomass["p_below_limit"])
    assert [row["q90"] for row in spr_rows(entries.values())] == [spr["q90"]]
    (row,) = priorities([entries["Split"]], 2023)
    assert row["risk"] == (spr["p_below_limit"] + spr["p_below_target"]) / 2
    points = {
        row["stock"]: row for row in kobe_of_all(Words(), list(entries.values()))["spec"]["data"]["values"]
    }
    assert points["Split"]["pressure"] == pytest.approx(0.84 / 0.6)  # though its own F/Fmsy is 0.5
    assert points["Quarrel"]["b_bmsy"] == entries["Quarrel"]["answers"]["b_bmsy"]["estimate"]
    assert "Landed" not in points


def test_the_reports_keep_each_chance_with_its_question(office, tmp_path):
    office.report(path := tmp_path / "report.html")
    report = path.read_text(encoding="utf-8")
    assert re.search(r"▼ 16% \(9%.27%\) 70% 99% ▲ 1.6 \(0.84.3.04\) 1% 17%", text(report))
    assert report.count('<img alt="Over the years"') == 4
    office.report(path := tmp_path / "results.xlsx")
    answers = fastexcel.read_excel(path).load_sheet("Answers").to_polars().filter(stock="Split")
    assert answers.select("question", "status").rows() == [("spr", "below_limit"), ("b_bmsy", "healthy")]


def test_the_status_command_shows_both_answers_and_the_grades_records(office, monkeypatch):
    monkeypatch.setattr(Registry, "installed", lambda *_, **__: REGISTRY)
    command = ["status", "--home", str(office.home.path)]
    table = " ".join(CliRunner().invoke(app, command).stdout.split())
    assert "both far too hard: 16% (9% to 27%) enough: 1.6 (0.84 to 3.04) 80%, " in table
    assert "advice untested" in table
    assert "Grade very_low: It rests on catches alone" in table
    found = {row["stock"]: row for row in json.loads(CliRunner().invoke(app, [*command, "--json"]).stdout)}
    assert (list(found["Split"]["answers"]), found["Landed"]["answers"]) == (["spr", "b_bmsy"], {})


@pytest.mark.parametrize(
    ("real", "simulated", "words"),
    [
        ((45, 50), (900, 1200), "right for 90% of 50 real cases and 75% of 1,200 simulated cases."),
        ((0, 0), (3, 4), "right for 75% of 4 simulated cases."),
        ((0, 0), (0, 0), "has not been measured."),
    ],
)
def test_a_grade_is_shown_with_its_record(monkeypatch, real, simulated, words):
    model = ErrorModel({}, {}, 0, {"high": Record(Tally(*real), Tally(*simulated))})
    monkeypatch.setattr("ilish_services.views._sentences.measured", lambda: model)
    assert grade_record(Words(), "high").endswith(words)
    assert grade_record(Words(), "low").endswith("has not been measured.")


def test_a_what_if_on_spr_starts_from_the_answer_and_a_forecast_is_labelled(office, entries):
    page, _ = opened(office, entries["Split"])
    fit, answers = next(fit for fit in page["assessments"] if fit["heeded"]), page["status"]["answers"]
    today, then = (saying({"spr": spr, "b_bmsy": 2.0}).to_json() for spr in (0.09, 0.3))
    spr, biomass = tiles = outcomes(fit, answers, today, then)
    assert [spr.today, spr.then] == pytest.approx([0.16, 0.4])  # half the mortality
    assert spr.below_limit[0] == answers["spr"]["p_below_limit"]
    assert biomass.then == 2
    assert "B/Bmsy and its chances are this method's own" in painted("stock.outcome", fit, answers, tiles)


@pytest.mark.parametrize(
    ("estimates", "own", "statuses"),
    [
        ((0.81, 0.5), "healthy", ["healthy", "below_limit"]),
        ((None, None), "healthy", []),  # a run stored without them
        ((None, None), "below_limit", ["below_limit", "below_limit"]),
    ],
)
def test_a_gears_steps_start_from_the_answer(entries, estimates, own, statuses):
    answer, about = (
        entries["Split"]["answers"]["spr"],
        {"gear": "net", "relative_yield": 1, "p_below_limit": 0},
    )
    ladder = [
        {**about, "effort": e, "estimate": x, "status": own}
        for e, x in zip((0.25, 1), estimates, strict=True)
    ]
    steps = list(_steps(ladder, "spr", answer))
    assert [step["status"] for step in steps] == statuses
    assert all(step["p_below_limit"] == answer["p_below_limit"] for step in steps[1:])


def test_a_change_in_an_answer_is_told_and_one_in_a_method_alone_is_not(tmp_path):
    workspace = assessed(tmp_path, "stocks.A.both = { spr = 0.1 }")
    for settings in (
        "stocks.A = { both = { spr = 0.1, msy = 900 }, guess = { spr = 0.9 } }",
        "stocks.A.both = { spr = 0.1, b_bmsy = 1.01 }",
        "stocks.A.both = { spr = 0.1, b_bmsy = 0.99, msy = 900 }",
    ):
        write(workspace.home.config_path, settings)
        workspace.assess(jobs=1)
    _, answered, crossed = workspace.changes()
    assert "B/Bmsy now has an answer: 1.01, healthy. Cause: changed settings (b_bmsy)" in in_words(answered)
    assert (
        "still below limit (high grade). The answer on B/Bmsy went from 1.01 to 0.99, from healthy to below "
        "target. msy by both went from 500 to 900." in in_words(crossed)
    )
    assert "B/Bmsy: 1.01 (enough) → 0.99 (too little)" in painted(
        "stocks.changes", workspace.home.snapshot.index()["changes"]
    )


def test_a_change_recorded_before_there_were_answers_is_compared_by_its_leading_estimate():
    runs = {"m": {"estimates": {"spr": 0.3, "msy": 5}}}
    assert _told({"status": "below_target", "method": "m", "basis": {"runs": runs}}) == {
        "spr": {"status": "below_target", "estimate": 0.3, "methods": ["m"]}
    }
    assert _told({"status": "unknown", "method": None, "basis": {"runs": runs}}) == {}


def test_releasing_the_leading_run_signs_both_answers(tmp_path):
    workspace = assessed(tmp_path, "stocks.A = { both = { spr = 0.3 }, other = { b_bmsy = 1.05 } }")
    assert not workspace.release(workspace.statuses()[0].run_id, "The office").provisional
    other = workspace.release(workspace.runs("A", "other")["run_id"][0], "The office")
    assert (other.status, other.provisional, other.released["status"]) == ("below_target", True, "healthy")


def test_a_snapshot_from_before_there_were_answers_is_read_and_says_so(office, entries):
    snapshot, entry = office.home.snapshot, dict(entries["Stated"])
    page = snapshot.part(entry["page"])
    del entry["answers"], page["status"]["answers"]
    for fit in page["assessments"]:
        fit |= {"indicator": figures[0]} if (figures := fit.pop("figures")) else {}
        for name in ("heeded", "questions", "restates_prior", "msy", *["rank"] * (not figures)):
            fit.pop(name, None)
    index = read_index({**snapshot.index(), "stocks": [{**entry, "page": snapshot.put_json(page)}]})
    assert "An earlier ilish published" in painted("site.banners", index)
    assert "B/Bmsy 0.7" in painted("stocks.list", index["stocks"])
    assert status_rows(index["stocks"])[0]["b_bmsy"] == pytest.approx(0.7)
    page, (_, biomass) = opened(office, index["stocks"][0])
    assert "Probably too little" in painted("questions.answer", page, biomass)
    assert "Guess" in painted("stock.methods", page)
