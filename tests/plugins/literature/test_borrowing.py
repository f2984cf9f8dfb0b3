"""How later methods take the prior."""

from datetime import date

import numpy as np
import pytest

from ilish import IlishError, LifeHistory, Quantity, Result, StockData
from ilish.life_history import offer, resolve
from ilish.life_history._floor import offer_floor
from ilish.life_history._priors import log_sd
from ilish.life_history._resilience import borrowed_r_range, resilience_chances
from plugins.literature.published import STOCK, borrowing, fitted, study, table, world

OWN = [study(50, 0.5, l50_cm=28, m=0.8, lw_a=0.01, lw_b=3.1), study(52, 0.45), study(48, 0.55)]
ELEFAN = {
    "elefan": Result(
        quantities={"linf": Quantity(estimate=38), "k": Quantity(estimate=0.9)},
        tables=offer({"linf_cm": "linf", "growth_k": "k"}, "total"),
    )
}


@pytest.fixture(scope="module")
def prior():
    return fitted(OWN)


def samples(length_type, length_cm=3.0):
    row = {
        "stock": STOCK,
        "date": date(2020, 1, 1),
        "length_cm": length_cm,
        "count": 1.0,
        "length_type": length_type,
    }
    return {"lengths": table("lengths", [row])}


def test_borrowed_values_keep_their_whole_joint_spread(prior):
    life = resolve(borrowing(prior)).require("linf_cm", "m_k", "l50_cm", "lw_a")
    drawn = life.draws(np.random.default_rng(0), 20_000)
    names = {"linf_cm": "linf", "growth_k": "growth_k", "l50_cm": "l50", "m": "m"}
    assert [life[name] for name in names] == pytest.approx(
        [prior.quantities[q].estimate for q in names.values()]
    )
    offered = np.cov(np.log([prior.draws[quantity] for quantity in names.values()]))
    assert np.cov(np.log([drawn[name] for name in names])) == pytest.approx(offered, abs=0.005)
    assert {life.origin(name) for name in (*names, "lw_a")} == {"borrowed"}
    assert [(check.name, check.lowers_grade) for check in life.checks()] == [("borrowed", False)]


def test_a_loaded_value_wins_and_the_rest_follow_it(prior):
    free, life = resolve(borrowing(prior)), resolve(borrowing(prior, linf_cm=38))
    assert (life["linf_cm"], life.origin("linf_cm")) == (38, "loaded")
    assert life["growth_k"] > 1.2 * free["growth_k"]
    assert life["l50_cm"] < 0.9 * free["l50_cm"]
    assert log_sd(life, "growth_k") < log_sd(free, "growth_k")


@pytest.mark.parametrize("loaded", [{"l50_cm": 48}, {"l95_cm": 52}, {"l50_cm": 48, "l95_cm": 50}])
def test_a_late_loaded_maturity_lifts_a_borrowed_linf_above_it(prior, loaded):
    life = resolve(borrowing(prior, **loaded)).require("linf_cm", "l50_cm", "l95_cm")
    drawn = life.draws(np.random.default_rng(0), 2000)
    assert life["linf_cm"] > 60
    assert (drawn["l50_cm"] < drawn["linf_cm"]).all()


def test_a_whole_loaded_life_history_is_untouched(prior):
    loaded = {"linf_cm": 45, "growth_k": 0.6, "m": 0.9, "l50_cm": 25, "lw_a": 0.02, "lw_b": 3}
    alone, beside = (
        resolve(StockData(STOCK, life_history=LifeHistory(**loaded))),
        resolve(borrowing(prior, **loaded)),
    )
    first, second = (life.draws(np.random.default_rng(0), 5) for life in (alone, beside))
    assert {name: values.tolist() for name, values in first.items()} == {
        n: v.tolist() for n, v in second.items()
    }


def test_local_mortality_comes_before_a_borrowed_one(prior):
    assert "oldest age" in resolve(borrowing(prior, max_age=12)).parameters["m"].source
    life = resolve(borrowing(prior, m_k=1.2))
    assert life["m"] == pytest.approx(1.2 * life["growth_k"])
    assert "Pauly" in resolve(borrowing(prior), m_method="pauly", temperature_c=27).parameters["m"].source


def test_nothing_is_borrowed_beside_a_value_of_another_animal(prior):
    life = resolve(borrowing(prior, linf_cm=5))
    assert "far from the published" in life.require("linf_cm").checks()[0].message
    with pytest.raises(IlishError, match="far from the published"):
        life.require("growth_k")


def test_growth_from_the_lengths_is_taken_only_where_the_species_size_is_unknown(prior):
    assert resolve(borrowing(prior, upstream=ELEFAN)).origin("linf_cm") == "borrowed"
    kin = world(1, families=3)
    vague = fitted([*kin, study(max_age=6, family="Family0")])
    life = resolve(borrowing(vague, upstream=ELEFAN))
    assert (life["linf_cm"], life["growth_k"], life.origin("l50_cm")) == (38, 0.9, "borrowed")
    with pytest.raises(IlishError, match="max_length_cm"):
        resolve(borrowing(vague)).require("linf_cm")
    sized = fitted([*kin, study(max_length_cm=80, family="Family0")])
    life = resolve(borrowing(sized, upstream=ELEFAN)).require("linf_cm")
    assert life["linf_cm"] == pytest.approx(80, rel=0.1)
    assert life.checks()[0].lowers_grade


def test_lengths_come_in_the_samples_type_or_not_at_all(prior):
    total, fork = (resolve(borrowing(prior, samples(kind))) for kind in ("total", "fork"))
    assert fork["linf_cm"] == pytest.approx(0.92 * total["linf_cm"])
    weights = [life["lw_a"] * life["linf_cm"] ** life["lw_b"] for life in (total, fork)]
    assert weights[0] == pytest.approx(weights[1])
    with pytest.raises(IlishError, match="Load length_pairs"):
        resolve(borrowing(prior, samples("carapace"))).require("linf_cm")
    pairs = [{"stock": STOCK, "carapace_cm": cm, "total_cm": 2.0 + 4 * cm} for cm in np.linspace(3, 10, 12)]
    shrimp = resolve(borrowing(fitted(OWN, length_pairs=pairs), samples("carapace")))
    assert shrimp["linf_cm"] == pytest.approx((50 - 2) / 4, rel=0.03)


def test_large_fish_lift_a_borrowed_linf_and_small_ones_never_lower_it(prior):
    free, small, large = (
        resolve(borrowing(prior, tables), holds_linf=True)
        for tables in (None, samples("total", 15), samples("total", 60))
    )
    assert small["linf_cm"] == pytest.approx(free["linf_cm"])
    assert resolve(borrowing(prior, samples("total", 60)))["linf_cm"] == free["linf_cm"]
    kept = prior.draws["linf"] > 60 / 1.1
    for name, quantity in (("linf_cm", "linf"), ("growth_k", "growth_k")):
        assert np.log(large[name]) == pytest.approx(np.log(prior.draws[quantity][kept]).mean(), abs=0.04)
    assert log_sd(large, "linf_cm") == pytest.approx(np.log(prior.draws["linf"][kept]).std(), rel=0.1)
    curve = Result(tables=offer_floor(large._least_linf_cm, "total"))
    assert (
        resolve(borrowing(prior, upstream={"catch_curve": curve}), holds_linf=True)["linf_cm"]
        == large["linf_cm"]
    )
    with pytest.raises(IlishError, match="far longer than its Linf"):
        resolve(borrowing(prior, samples("total", 400))).require("linf_cm")


def test_a_doubtful_resilience_gives_a_wider_range_of_r(prior):
    ranges = {"high": (0.6, 1.5), "medium": (0.2, 0.8), "low": (0.05, 0.5), "very_low": (0.015, 0.1)}
    assert (
        borrowed_r_range(StockData(STOCK, life_history=LifeHistory(linf_cm=50, growth_k=1)), ranges) is None
    )
    assert borrowed_r_range(borrowing(fitted([study(12, 2.5, l50_cm=6)] * 3), m=4), ranges) == ranges["high"]
    low, high = borrowed_r_range(borrowing(prior), ranges)
    assert 0.015 < low < ranges["medium"][0] < ranges["medium"][1] < high < 1.5


def test_a_shark_is_never_of_high_resilience():
    rows = [study(30, 3.0, l50_cm=15, m=5, database="FishBase", spec_code="7")]
    listed = {"listed_name": STOCK, "listed_in": "taxa", "database": "FishBase", "spec_code": "7"}
    fish, shark = (
        resilience_chances(borrowing(fitted(rows, taxa=[listed | {"class_name": name}])))
        for name in ("Teleostei", "Elasmobranchii")
    )
    assert fish["high"] > 0.5
    assert shark["high"] == shark["medium"] == 0
