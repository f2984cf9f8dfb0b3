import tomllib

import pytest

from ilish import Config, IlishError, LifeHistory, Registry
from toys import Double, Total

REGISTRY = Registry([Total(), Double()])


def config(text):
    return Config(tomllib.loads(text), REGISTRY)


def test_layers_apply_in_order_defaults_method_stock_scenario():
    layered = config("""
        defaults = { scale = 2, seconds = 2, spr_target = 0.6, spr_limit = 0.1 }
        methods.total = { scale = 3, seconds = 3, spr_target = 0.7 }
        stocks.A.total = { scale = 4, seconds = 4 }
        scenarios.big.total = { scale = 5 }
    """)
    found = layered.settings("total", "A", "big")
    assert (found.spr_limit, found.spr_target, found.seconds, found.scale) == (0.1, 0.7, 4, 5)
    assert layered.settings("total", "A").scale == 4
    assert layered.settings("total", "B").scale == 3


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("defaults.spr_limt = 0.1", "Did you mean 'spr_limit'"),
        ("methods.totl.scale = 1", "Did you mean 'total'"),
        ("methods.total.scael = 1", "Did you mean 'scale'"),
        ("stocks.A.total.scael = 1", "Did you mean 'scale'"),
        ("stocks.A.life_history.linf = 1", "Did you mean 'linf_cm'"),
        ("scenarios.x.total.scael = 1", "Did you mean 'scale'"),
        ("shedule.nightly = '01:00'", "Did you mean 'schedule'"),
        ("schedule.nightly = '25:00'", "24-hour time"),
        ("schedule.timezone = 'Asia/Daka'", "Asia/Dhaka"),
        ("methods.total.scale = 'big'", "scale = 'big' is not allowed"),
        ("defaults.spr_limit = 0.5", "must be below spr_target"),
        ("stocks.A.total = 3", "must be a table"),
        ("scenarios.base.scale = 3", "Use another name"),
    ],
)
def test_a_wrong_setting_is_an_error_with_a_remedy(text, words):
    with pytest.raises(IlishError, match=words):
        config(text)


def test_a_misspelt_stock_is_an_error_and_an_absent_one_a_warning():
    with pytest.raises(IlishError, match="Did you mean 'Tenualosa ilisha'"):
        config('stocks."Tenualosa ilsha".scale = 2').check_stocks(["Tenualosa ilisha"])
    (warning,) = config("stocks.Eels.scale = 2").check_stocks(["Tenualosa ilisha"])
    assert "'Eels', which has no data" in warning


def test_a_new_m_is_not_hidden_by_a_loaded_m_k():
    loaded = LifeHistory(m_k=1.5, growth_k=0.5, m=0.75, linf_cm=50)
    found = config("stocks.A.life_history.m = 1.0").life_history(loaded, "A")
    assert (found.m, found.m_k, found.linf_cm) == (1.0, None, 50)
