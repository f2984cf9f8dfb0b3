"""A pool that names the scenarios of ilish.toml."""

import pytest

from ilish import Config, IlishError, Registry


def config(pool, **scenario):
    low_m = {"life_history": {"m_k": 1.0}, "window_years": 2, "blicc": {"growth_cv": 0.15}, **scenario}
    document = {"stocks": {"fish": {"blicc": {"pool": pool}}}, "scenarios": {"low_m": low_m, "other": {}}}
    return Config(document, Registry.installed())


def test_a_pool_may_name_the_scenarios_of_ilish_toml():
    found = config(["base", "low_m"])
    expected = {"base": {}, "low_m": {"life_history": {"m_k": 1.0}, "window_years": 2, "growth_cv": 0.15}}
    assert found.settings("blicc", "fish").pool == found.settings("blicc", "fish", "other").pool == expected
    assert found.settings("blicc", "fish", "low_m").pool == found.settings("blicc", "crab").pool == {}


@pytest.mark.parametrize(
    ("pool", "scenario", "words"),
    [
        (["base", "lowm"], {}, "Did you mean 'low_m'"),
        (["low_m", "low_m"], {}, "twice"),
        (["base", "low_m"], {"stocks": ["crab"]}, "lack this one"),
        (["base", "low_m"], {"elefan": {}}, "share its result"),
    ],
)
def test_a_pool_of_the_wrong_scenarios_is_refused(pool, scenario, words):
    with pytest.raises(IlishError, match=words):
        config(pool, **scenario).settings("blicc", "fish")
