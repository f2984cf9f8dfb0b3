"""Measuring the methods' errors, on invented fits whose errors are known."""

import json
import math
import tomllib

import numpy as np
import pytest
from typer.testing import CliRunner

from ilish import Assessment, Finding, IlishError, Quantity, Result
from ilish._judging.errors import measured
from ilish_services.cli._app import app
from ilish_services.validation._calibration import calibrate
from ilish_services.validation._errors import measure
from ilish_services.validation._known import KnownStock
from ilish_services.validation._saved import read_saved, save
from ilish_services.validation._scorecard import FINAL
from ilish_services.validation._truth_file import TruthRow

MIDDLE = 0.9
OWN_SD = 0.2


def fit(method, place):
    draws = MIDDLE * np.exp(place + OWN_SD * np.array([-1.2816, 0, 1.2816]))
    finding = Finding.from_draws("b_bmsy", draws, limit=0.5, target=1.0, years=(2000, 2020))
    result = Result(quantities={"b_bmsy": Quantity.from_draws(draws)}, finding=finding)
    return Assessment(method, "catch_and_index", "fitted", result=result)


def stocks(count, mean=0.0, slope=0.7):
    """Both methods lean by 0.3, and their errors have an sd of 0.4 in all and a correlation of 0.5."""
    rng = np.random.default_rng(0)
    truths = rng.normal(mean, 0.7, count)
    errors = rng.multivariate_normal([0.3, 0.3], 0.16 * np.array([[1, 0.5], [0.5, 1]]), count)
    return [
        KnownStock(
            TruthRow(f"s{number}", {"b_bmsy": MIDDLE * math.exp(truth)}, {}),
            [fit(method, slope * truth + error) for method, error in zip("ab", own, strict=True)],
        )
        for number, (truth, own) in enumerate(zip(truths, errors, strict=True))
    ]


@pytest.mark.parametrize("mean", [0.0, 0.6])
def test_known_errors_are_recovered_whatever_the_share_of_healthy_stocks(mean):
    model = measure(stocks(1500, mean))
    assert model.errors["b_bmsy"]["a"] == pytest.approx((0.3, 0.7, math.sqrt(0.4**2 - OWN_SD**2)), abs=0.04)
    assert model.correlation == pytest.approx(0.5, abs=0.05)


def test_a_blind_method_on_mostly_healthy_stocks_does_not_learn_to_say_healthy():
    _, cards = calibrate({"set": stocks(200, mean=0.9, slope=0.0)})
    calls = cards["set"].calls[FINAL, "b_bmsy"].values()
    assert np.mean([call.true_status == "healthy" for call in calls]) > 0.7
    assert np.mean([call.p_below_target for call in calls]) > 0.5


def test_left_out_stocks_are_covered_and_grades_keep_their_promises():
    model, cards = calibrate({"set": stocks(500)})
    (line,) = [line for line in cards["set"].lines if (line.by, line.question) == (FINAL, "b_bmsy")]
    assert line.measures.in_80.value == pytest.approx(0.8, abs=0.05)
    high, medium, low = (record.real.right / record.real.of for record in model.record.values())
    assert (high >= 0.8, medium >= 0.55, high > max(medium, low)) == (True, True, True)


def test_the_command_writes_a_file_of_the_shipped_form(tmp_path):
    save(stocks(40), saved := tmp_path / "fits.json")
    assert read_saved(saved) == stocks(40)
    done = CliRunner().invoke(app, ["calibrate", str(saved), "--out", str(tmp_path / "e.toml"), "--json"])
    written = tomllib.loads((tmp_path / "e.toml").read_text())
    assert list(written["errors"]["b_bmsy"]) == ["a", "b"]
    assert written["record"].keys() == measured().record.keys()
    assert json.loads(done.stdout)["sets"][str(saved)]["stocks"] == 40


@pytest.mark.parametrize(
    ("text", "words"),
    [(None, "cannot be read"), ("stock,spr", "was not written by"), ("[]", "Score more stocks")],
)
def test_a_wrong_file_is_named(tmp_path, text, words):
    if text:
        (tmp_path / "fits.json").write_text(text)
    error = CliRunner().invoke(app, ["calibrate", str(tmp_path / "fits.json")]).exception
    assert isinstance(error, IlishError)
    assert words in str(error)
