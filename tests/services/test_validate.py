import os
from dataclasses import replace
from functools import cache
from pathlib import Path

import polars as pl
import pytest
from typer.testing import CliRunner

from helpers import ilish_json
from ilish import Assessment, Check, Finding, IlishError, Quantity, Registry, Result
from ilish_services.cli._app import app
from ilish_services.demo import CASES, Truth, simulate_case
from ilish_services.validation import Trial, run_trials, summarise
from ilish_services.validation._methods import own_result
from toys import Double, Total

_THRESHOLDS = {"spr": (0.2, 0.4), "b_bmsy": (0.5, 1.0), "other": (0.2, 0.4)}


def method(name, evidence, tables=("catch",)):
    return type(name, (Total,), {"name": name, "evidence": evidence, "tables": tables})()


REGISTRY = Registry(
    [
        method("sizes", "length"),
        method("model", "catch_and_index"),
        method("guess", "catch_only"),
        method("guided", "catch_only", ("catch", "index")),
    ]
)


def answer(name, indicator, estimate):
    """With an 80% interval of 10% either way, and a 95% interval of 30%."""
    limit, target = _THRESHOLDS[indicator]
    ends = {"q025": 0.7, "q10": 0.9, "q90": 1.1, "q975": 1.3}
    result = Result(
        quantities={indicator: Quantity(estimate=estimate, **{q: x * estimate for q, x in ends.items()})},
        finding=Finding.from_draws(indicator, [estimate], limit=limit, target=target, years=(2025, 2025)),
    )
    return Assessment(name, REGISTRY[name].evidence, "fitted", result=result)


def trial(spr, b_bmsy, *assessments, case="baseline"):
    return Trial(case, "A", Truth({"spr": spr, "b_bmsy": b_bmsy}, spr < 0.2 or b_bmsy < 0.5), assessments)


def rows(*trials, case="baseline"):
    return {row["by"]: row for row in summarise(trials, REGISTRY).by_case if row["case"] == case}


def test_statuses_are_counted_against_the_truth():
    found = rows(
        trial(0.1, 1, answer("sizes", "spr", 0.5)),  # +400%
        trial(0.15, 1, answer("sizes", "spr", 0.18)),  # +20%: inside the 95% interval only
        trial(0.41, 1, answer("sizes", "spr", 0.39)),  # -5%
        trial(0.1, 1, Assessment("sizes", "length", "not_ready")),
    )["sizes"]
    assert found == {
        **{"by": "sizes", "case": "baseline", "stocks": 4, "with_status": 3, "scored": 3},
        **{"right": 1, "too_hopeful": 1, "too_gloomy": 1, "bias": pytest.approx(0.2)},
        **{"in_80": 1, "with_80": 3, "in_95": 2, "with_95": 3, "below_limit": 2, "called_healthy": 1},
    }


def test_a_method_answers_for_its_own_indicator_and_the_final_status_for_both_limits():
    found = rows(trial(0.15, 1.2, answer("model", "b_bmsy", 1.2)))
    assert [found["model"][name] for name in ("right", "below_limit", "called_healthy")] == [1, 0, 0]
    assert [found["final, all data"][name] for name in ("right", "below_limit", "called_healthy")] == [
        1,
        1,
        1,
    ]


def test_a_final_status_is_scored_by_the_answers_and_a_method_by_its_own_posterior():
    found = rows(trial(0.45, 0.4, answer("sizes", "spr", 0.3), answer("model", "b_bmsy", 0.8)))
    assert [found[by]["in_80"] for by in ("sizes", "final, lengths alone")] == [0, 1]
    assert [found[by]["too_hopeful"] for by in ("final, lengths alone", "final, all data")] == [0, 1]


def test_a_fit_that_restates_its_prior_is_scored_by_itself_and_gives_no_final_status():
    item = answer("guess", "b_bmsy", 1.2)
    result = item.result.extended(checks=[Check(name="status_prior", verdict="warn", message="")])
    found = rows(trial(0.5, 1.2, replace(item, result=result)))
    assert [found[by]["scored"] for by in ("guess", "final, catch alone")] == [1, 0]


def test_an_indicator_without_a_known_truth_is_not_scored():
    found = rows(trial(0.3, 1, answer("sizes", "other", 0.3)))["sizes"]
    assert (found["with_status"], found["scored"], found["bias"]) == (1, 0, None)


def test_each_final_status_hears_only_the_methods_that_its_data_allow():
    answers = [
        answer("model", "b_bmsy", 0.44),
        answer("sizes", "spr", 0.36),
        answer("guided", "b_bmsy", 0.2),
        answer("guess", "b_bmsy", 0.6),
    ]
    found = rows(trial(0.3, 0.4, *answers))
    biases = [found[f"final, {data}"]["bias"] for data in ("all data", "lengths alone", "catch alone")]
    assert biases == pytest.approx([0.1, 0.2, 0.5])


def test_cases_are_summed_and_split_by_grade():
    trials = [
        trial(0.3, 0.8, answer("sizes", "spr", 0.3)),
        trial(0.3, 0.8, answer("guess", "b_bmsy", 2), case="domed"),
    ]
    assert rows(*trials, case="all")["final, all data"]["scored"] == 2
    grades = [row for row in summarise(trials, REGISTRY).by_grade if row["by"] == "final, all data"]
    assert [(row["grade"], row["right"]) for row in grades] == [("low", 1), ("very_low", 0)]


def test_a_crash_is_reported_and_does_not_borrow_the_last_cases_result():
    crashed = own_result(replace(answer("sizes", "spr", 0.3), outcome="crashed", stale="Out of date."))
    report = summarise([trial(0.3, 1, crashed)], REGISTRY)
    assert report.crashes == [{"case": "baseline", "stock": "A", "method": "sizes"}]
    assert {row["with_status"] for row in report.by_case} == {0}


@pytest.fixture(scope="module")
def simulated(tmp_path_factory):
    folder = tmp_path_factory.mktemp("cases")

    @cache
    def tables_and_truths(case, stocks=1):
        files, truths = simulate_case(folder / case, CASES[case], stocks, seed=4)
        return {path.stem: pl.read_csv(path) for path in files}, list(truths.values())

    return tables_and_truths


def test_stocks_take_the_true_statuses_in_turn_however_many_there_are(simulated):
    tables, truths = simulated("baseline", 3)
    low, middle, high = (truth.values["spr"] for truth in truths)
    assert low < 0.2 < middle < 0.4 < high
    assert [truth.depleted for truth in truths] == [True, False, False]
    assert simulated("baseline")[1] == truths[:1]
    assert all(rows["simulated"].all() for rows in tables.values())


@pytest.mark.parametrize(
    ("case", "table", "column", "ratio"),
    [
        ("low_linf", "life_history", "linf_cm", 0.85),
        ("high_linf", "life_history", "linf_cm", 1.15),
        ("high_m", "life_history", "m", 1.4),
        ("under_reported", "catch", "catch_t", 0.5),
    ],
)
def test_a_fault_in_the_data_changes_one_table_and_no_truth(simulated, case, table, column, ratio):
    (usual, usual_truths), (tables, truths) = simulated("baseline"), simulated(case)
    assert truths == usual_truths
    assert [name for name in tables if not tables[name].equals(usual[name])] == [table]
    assert tables[table][column][-1] / usual[table][column][-1] == pytest.approx(ratio, rel=2e-3)


def test_the_other_cases_break_what_they_name(simulated):
    usual, (truth,) = simulated("baseline")
    assert 1 > simulated("hyperstable")[0]["index"]["value"][-1] > usual["index"]["value"][-1]
    assert simulated("domed")[0]["lengths"]["gear"].unique().to_list() == ["Gillnet"]
    assert simulated("two_gears")[0]["lengths"]["gear"].n_unique() == 2
    assert simulated("short_lives")[0]["life_history"]["m"].item() > 1.5 > usual["life_history"]["m"].item()
    (varied,) = simulated("recruitment")[1]
    assert varied.values["spr"] == truth.values["spr"]
    assert varied.values["b_bmsy"] != truth.values["b_bmsy"]


def test_a_case_refits_only_what_it_changes():
    bare = Total()
    vars(bare).update(name="bare", tables=("catch",), evidence="catch_only")  # reads no life history
    usual, changed = run_trials(Registry([bare, Total()]), 1, cases=["baseline", "high_m"], jobs=1)
    pairs = zip(usual.assessments, changed.assessments, strict=True)
    assert {old.method: (new.status, new.run_id == old.run_id) for old, new in pairs} == {
        "bare": ("healthy", True),
        "total": ("healthy", False),
    }


@pytest.mark.parametrize(
    ("choice", "message"),
    [
        ({"cases": ["domd"]}, "no case 'domd'.*domed"),
        ({"methods": ["totl"]}, "no method 'totl'"),
        ({"methods": ["double"]}, "gives no status.*total"),
        ({"seed": -1}, "seed of 0 or more"),
    ],
)
def test_a_bad_choice_is_refused(choice, message):
    with pytest.raises(IlishError, match=message):
        list(run_trials(Registry([Total(), Double()]), 1, **choice))


def test_the_command_scores_an_installed_plugin_and_leaves_the_working_folder_alone(toys_installed):
    # The toy reads any large catch as a high SPR.
    found = ilish_json("validate", "--stocks", 3, "--method", "total", "--case", "baseline", "--jobs", 1)
    assert (found["simulated"], list(found["cases"]), found["crashes"]) == (True, ["baseline"], [])
    row = found["by_case"][0]
    counts = [row[name] for name in ("by", "right", "too_hopeful", "below_limit", "called_healthy")]
    assert counts == ["total", 1, 2, 1, 1]
    assert not Path(os.environ["ILISH_HOME"]).exists()


def test_the_table_says_that_it_is_simulated_and_gives_counts(monkeypatch):
    monkeypatch.setattr(Registry, "installed", lambda: REGISTRY)
    trials = [trial(0.1, 1, answer("sizes", "spr", 0.5))]
    monkeypatch.setattr("ilish_services.validation.run_trials", lambda *_, **__: trials)
    lines = [" ".join(line.split()) for line in CliRunner().invoke(app, ["validate"]).stdout.splitlines()]
    assert lines[0].startswith("SIMULATED DATA")
    assert "sizes baseline 1/1 0 1 0 +400% 0/1 0/1 1/1" in lines
