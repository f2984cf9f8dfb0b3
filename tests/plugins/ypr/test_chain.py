"""From monthly samples alone to growth, mortality and yield."""

import json
import subprocess
import sys

import numpy as np
import pytest

from cohorts import doubts, estimates, hilsa_chain, missing, monthly, run, stock


def test_lengths_alone_give_the_papers_table_and_figures():
    results = hilsa_chain()
    summary = {row["quantity"]: row for row in results["ypr"].tables["summary"]}
    for wanted in (
        "Linf",
        "K (",
        "length 0",
        "phi prime",
        "Rn",
        "M (",
        "Z (",
        "F (",
        "first capture",
        "Fmax",
        "F0.5",
    ):
        assert any(wanted in label and row["estimate"] > 0 for label, row in summary.items()), wanted
    z = summary["Total mortality, Z (per year)"]
    assert z["q025"] < 2.4 < z["q975"]
    assert estimates(results["catch_curve"])["lc"] == pytest.approx(20, rel=0.15)
    titles = {chart.title for result in results.values() for chart in result.charts}
    assert {
        "Length samples and growth",
        "Catch curve",
        "Yield per recruit",
        "Yield by F and size at capture",
    } <= titles
    for result in results.values():
        assert result.labels.keys() == result.quantities.keys()
        json.dumps(result.to_json(), allow_nan=False)


def test_slow_growing_eels_go_through_the_chain_too():
    lengths, results = monthly(linf_cm=190, growth_k=0.18, z=0.7, lc_cm=49, months=11, fish=200), {}
    for name in ("elefan", "catch_curve", "ypr"):
        results[name] = run(name, stock(lengths, results))
    assert estimates(results["elefan"])["phi_prime"] == pytest.approx(3.81, abs=0.15)
    assert estimates(results["ypr"])["e_max"] < 1


def test_each_draw_of_growth_keeps_its_own_mortality_and_yield():
    growth, curve, yields = hilsa_chain().values()
    assert np.isin(curve.draws["linf_cm"], growth.draws["linf_passed_on"]).all()
    assert np.corrcoef(curve.draws["growth_k"], curve.draws["m"])[0, 1] > 0.3
    assert curve.quantities["z"].sd > 1.5 * curve.quantities["z_regression"].sd
    assert np.isin(yields.draws["f_current"], np.maximum(curve.draws["f"], 0)).all()
    m = yields.draws["f01"] / yields.draws["e01"] - yields.draws["f01"]
    assert np.isclose(m[:, None], curve.draws["m"], rtol=1e-9).any(axis=1).all()


def test_yield_takes_the_catch_curves_m_and_its_doubts():
    life = {"linf_cm": 58, "growth_k": 0.9, "max_age": 3}
    curve = run("catch_curve", stock(monthly(gear="gillnet"), **life), m_method="hoenig")
    result = run("ypr", stock(None, {"catch_curve": curve}, **life))
    assert {row["parameter"]: row["source"] for row in result.tables["life_history"]}["m"] == "Hoenig 1983"
    assert "catch_curve_dome_shaped" in doubts(result)


def test_samples_that_show_no_growth_feed_nothing_unless_accepted():
    lengths = monthly(pulse_years=1.0, months=8)  # born all year round
    growth = run("elefan", stock(lengths), bootstrap=0)
    assert doubts(growth)["modal_progression"].verdict == "fail"
    for name in ("catch_curve", "ypr"):
        assert "The result of elefan is not used" in missing(name, stock(lengths, {"elefan": growth}))
    accepted = run("elefan", stock(lengths), bootstrap=0, accept_poor_fit=True)
    carried = doubts(run("ypr", stock(None, {"elefan": accepted}), lc_cm=20))["elefan_modal_progression"]
    assert carried.lowers_grade


def test_importing_the_chain_loads_neither_numba_nor_scipy():
    code = (
        "import sys, ilish_plugins.elefan, ilish_plugins.catch_curve, ilish_plugins.ypr\n"
        "sys.exit(bool({'numba', 'scipy'} & sys.modules.keys()))"
    )
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
