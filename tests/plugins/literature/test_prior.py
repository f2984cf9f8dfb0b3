import numpy as np
import pytest

from ilish import StockData
from ilish_plugins.literature import Literature, LiteratureSettings, _library
from ilish_plugins.literature._tree import Evidence, Normal, sweep
from plugins.literature.published import STOCK, data_of, fitted, study, world

THREE = [study(50, 0.5, l50_cm=28), study(52, 0.45), study(48, 0.55)]


def linf(result):
    return result.quantities["linf"].estimate


def log_sd(result, name="linf"):
    return np.log(result.draws[name]).std()


def check(result, name):
    return next(item for item in result.checks if item.name == name)


def test_the_tree_gives_the_posterior_of_the_dense_model():
    rng = np.random.default_rng(0)
    steps = [factor @ factor.T + np.eye(2) for factor in rng.normal(size=(3, 2, 2))]
    groups, subgroups, values = np.array([0, 0, 1]), np.array([0, 0, 1, 2, 2]), rng.normal(size=(5, 2))
    precision = np.tile(np.linalg.inv(steps[2]), (5, 1, 1))
    leaves = Evidence(precision, values @ precision[0])
    levels = sweep(leaves, [np.zeros(2, int), groups, subgroups], steps, Normal(np.zeros(2), np.eye(2)))
    alike = [np.ones((5, 5)), groups[subgroups, None] == groups[subgroups], subgroups[:, None] == subgroups]
    shared = sum(map(np.kron, alike, [np.eye(2), *steps]))
    gain = shared @ np.linalg.inv(shared + np.kron(np.eye(5), steps[2]))
    assert levels[-1].parent.mean.ravel() == pytest.approx(gain @ values.ravel())
    assert levels[-1].parent.covariance[0] == pytest.approx((shared - gain @ shared)[:2, :2])


@pytest.mark.parametrize("study_sd", [0.08, 0.3])
def test_the_spread_is_learnt_and_hidden_species_fall_in_their_intervals(study_sd):
    rows = world(1, study_sd, families=16)
    hidden = sorted({row["studied_species"] for row in rows})[::4]
    shown = [row for row in rows if row["studied_species"] not in hidden or not row["linf_cm"]]
    results = {name: fitted(shown, name) for name in hidden}
    assert results[hidden[0]].tables["spread"][-1]["linf_cm"] == pytest.approx(study_sd, rel=0.25)
    for name in ("linf_cm", "growth_k", "l50_cm"):
        covered = [
            (found := results[row["studied_species"]].quantities[name.removesuffix("_cm")]).q10
            < row[name]
            < found.q90
            for row in rows
            if row["studied_species"] in hidden and row["linf_cm"]
        ]
        assert np.mean(covered) == pytest.approx(0.8, abs=0.12)


def test_many_studies_leave_the_spread_between_populations():
    rows = world(2, families=2, studies=40)
    result = fitted(rows, "Genus0x0 s0")
    assert log_sd(result) == pytest.approx(0.15, rel=0.25)
    assert np.corrcoef(np.log(result.draws["linf"]), np.log(result.draws["growth_k"]))[0, 1] < -0.6
    assert (result.draws["l50"] < result.draws["linf"]).all()


def test_home_counts_above_nearby_and_nearby_above_distant():
    places = [{"country": "050"}, {"locality": "Northern Bay of Bengal"}, {"country": "Peru"}]
    rows = [study(50, 0.5, **place) for place in places]
    weights = {row["waters"]: row["weight_linf"] for row in fitted(rows).tables["weights"]}
    assert weights["home"] > weights["nearby"] > weights["distant"] > 0
    rows = [study(60, 0.4, country="Bangladesh"), study(45, 0.6, country="Peru")]
    assert linf(fitted(rows)) > 53 > 51 > linf(fitted(rows, settings={"home_waters": ["peru"]}))


def test_an_entry_error_a_captive_study_and_a_long_paper_do_not_drag_it():
    plain = linf(fitted(THREE))
    slipped = fitted([*THREE, study(500, 0.5, source="Slip 2001")])
    assert linf(slipped) == pytest.approx(plain, rel=0.03)
    assert "Slip 2001" in check(slipped, "outliers").message
    assert linf(fitted([*THREE, study(25, 2, doubt="captive")])) == plain
    once, often = (linf(fitted(THREE + [study(60, 0.4, source="Long")] * count)) for count in (1, 20))
    assert once == pytest.approx(often)
    assert plain < linf(fitted([*THREE, study(60, 0.4, doubt="doubtful")])) < once
    assert linf(
        fitted([*THREE, study(60, 0.4, source="No")], settings={"exclude_sources": ["No"]})
    ) == pytest.approx(plain, rel=0.01)


def test_maturity_is_that_of_females():
    rows = [study(50, 0.5), study(l50_cm=30, sex="female")]
    both = fitted([*rows, study(l50_cm=18, sex="male")])
    assert both.quantities["l50"] == fitted(rows).quantities["l50"]


def test_lengths_are_converted_by_the_stocks_relation_before_a_published_one():
    rows = [study(40, 0.5, length_type="standard"), study(length_type="standard", to_type="total", to_b=1.25)]
    assert linf(fitted(rows)) == pytest.approx(linf(fitted([study(50, 0.5)])), rel=0.01)
    relation = {"stock": STOCK, "from_type": "standard", "to_type": "total", "a": 4.0, "b": 1.0}
    assert linf(fitted(rows, length_relations=[relation])) == pytest.approx(44, rel=0.02)


def test_a_crab_is_measured_across_unless_told():
    rows = [study(18, 0.8, length_type="carapace width")] * 2 + [study(11, 0.8, length_type="carapace")]
    assert linf(fitted(rows)) == pytest.approx(18, rel=0.03)
    assert linf(fitted(rows, settings={"carapace": "length"})) == pytest.approx(11, rel=0.03)


def test_codes_and_synonyms_find_their_species_in_their_own_database():
    coded = {"name": None, "spec_code": "7"}
    rows = [study(50, 0.5, **coded, database="FishBase"), study(15, 1.5, **coded, database="SeaLifeBase")]
    listed = [
        (STOCK, "species", "FishBase"),
        ("Beta vetus", "synonyms", "FishBase"),
        ("Gamma g", "taxa", "SeaLifeBase"),
    ]
    taxa = [{"listed_name": a, "listed_in": b, "database": c, "spec_code": "7"} for a, b, c in listed]
    assert linf(fitted(rows, "Gamma g", taxa=taxa)) == pytest.approx(15, rel=0.05)
    expected = linf(fitted(rows, taxa=taxa))
    assert expected == pytest.approx(50, rel=0.05)
    names = [{"stock": "Ilish", "synonyms": "Other name; beta  VETUS"}]
    assert linf(fitted(rows, "Ilish", taxa=taxa, species=names)) == expected


def test_the_answer_depends_on_neither_the_order_of_rows_nor_what_was_fitted_before():
    data = data_of(world(3, families=3), "Genus1x1 s4")
    first = Literature().fit(data, LiteratureSettings(), 1).to_json()
    _library._LAST.clear()
    shuffled = StockData(
        data.stock, {"studies": data.table("studies").sample(fraction=1, shuffle=True, seed=1)}
    )
    assert Literature().fit(shuffled, LiteratureSettings(), 1).to_json() == first


@pytest.mark.parametrize(
    ("data", "settings", "reason"),
    [
        (StockData(STOCK), {}, "Load published studies"),
        (StockData("Eels", data_of(THREE).tables, members=(STOCK,)), {}, "group of species"),
        (data_of(THREE, "Alphq prima"), {}, "Is it Alpha prima?"),
        (data_of(THREE, "Alpha"), {}, "No study names Alpha"),
        (data_of([study(50, 0.5, None, database="FishBase", spec_code="7")]), {}, "SpecCode and no name"),
        (data_of([study(50, 0.5, doubt="captive")]), {}, "in the wild"),
        (data_of(THREE), {"exclude_sources": ["Roy"]}, "'Roy', of which"),
    ],
)
def test_it_says_why_nothing_can_be_borrowed(data, settings, reason):
    assert reason in " ".join(Literature().missing(data, LiteratureSettings(**settings)))
