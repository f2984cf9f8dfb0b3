"""What the surplus production model refuses, and what it says it left out."""

import subprocess
import sys

import numpy as np
import polars as pl
import pytest

from ilish import IlishError, StockData, parse_settings
from ilish_plugins.jabba import Jabba, JabbaSettings
from index_stocks import CATCH_T, index, stock

STATUS = {"quantity": "f_fmsy", "median": 1, "cv": 0.2}


@pytest.mark.parametrize(
    ("data", "settings", "words"),
    [
        (StockData("s"), {}, "No annual catch is loaded"),
        (stock(), {}, "No abundance index is loaded"),
        (stock(withheld={"cpue": "One year only."}), {}, "cpue is withheld: One year only."),
        (stock(index(), catch_t=CATCH_T[:4]), {}, "covers only 2001-2004"),
        (stock(index(years=slice(15, None)), catch_t=CATCH_T[:16]), {}, "not used in 2017-2020"),
        (stock(index()), {"indices": ["survy"]}, "Did you mean 'survey'"),
        (stock(index(), index(seed=1)), {}, "two values for 2001-2020"),
        (stock(index(cv=20.0)), {}, "such as 0.2 for 20%"),
        (stock(index(cv=None)), {"estimate_obs_sd": False}, "almost no error"),
        (stock(index()), {"k_prior": {"median": 10, "cv": 0.5}}, "Give both in tonnes"),
        (stock(index()), {"psi_prior": {"median": 90, "cv": 0.1}}, "share of k"),
        (stock(index()), {"r_prior": {"median": 40, "cv": 0.1}}, "rate a year"),
        (stock(index()), {"status_prior": STATUS | {"year": 2021}}, "Correct its year"),
        (stock(index(), catch_t=np.r_[0, CATCH_T[1:]]), {"status_prior": STATUS | {"year": 2001}}, "is 0"),
        (stock(index()), {"f_prior_from_lengths": True}, "no length assessment"),
        (stock(index(), withheld={"blicc": "Poor fit."}), {"f_prior_from_lengths": True}, "Poor fit."),
        (stock(index()), {"rebuild_year": 2010}, "rebuild_year"),
    ],
)
def test_says_what_to_supply_or_correct(data, settings, words):
    (sentence,) = Jabba().missing(data, JabbaSettings(**settings))
    assert words in sentence


@pytest.mark.parametrize(
    "prior", [{"median": 0.3}, {"low": 0.5, "high": 0.2}, {"median": 1, "cv": 1, "low": 1}]
)
def test_a_prior_needs_one_whole_form(prior):
    with pytest.raises(IlishError, match="r_prior"):
        parse_settings(JabbaSettings, {"r_prior": prior}, "here")


def test_values_that_are_left_out_or_overweighted_are_named():
    untidy = index().with_columns(
        value=pl.when(pl.col("year") != 2005).then("value").otherwise(0.0),
        cv=pl.when(pl.col("year") != 2007).then("cv"),
    )
    inputs = Jabba().gather(
        stock(untidy, index("once", years=slice(3, 4)), catch_t=CATCH_T[:-1]), JabbaSettings()
    )
    assert [(item.name, item.years.size) for item in inputs.model.indices] == [("survey", 18)]
    said = " ".join(check.message for check in inputs.checks if check.verdict == "warn")
    for words in ("'once' is left out", "is 0 in 2005", "not used in 2020", "no cv for 'survey' in 2007"):
        assert words in said


def test_importing_the_plugins_loads_no_numba():
    code = "import sys, ilish_plugins.jabba, ilish_plugins.cmsy\n"
    code += "sys.exit(bool({'numba', 'scipy'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
