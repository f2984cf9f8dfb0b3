"""The catch curve against fishblicc's answers."""

import pytest

import cases


@pytest.mark.parametrize("case", cases.parameters("blicc"))
def test_matches_the_peer(case):
    cases.assert_matches(case)


@pytest.mark.parametrize("case", cases.parameters("blicc"))
def test_no_check_fails(case):
    assert cases.fitted(case).failures == []


@pytest.mark.parametrize("case", cases.parameters("blicc", "_mpd"))
def test_gears_and_their_priors_match_the_peer(case):
    result = cases.fitted(case)
    gears = {row["gear"]: row for row in result.tables["gears"]}
    priors = {row["parameter"]: row["prior_median"] for row in result.tables["priors"]}
    peers = case.expected["peer_details"]["gears"]
    assert gears.keys() == peers.keys()
    for name, peer in peers.items():
        kinds = [kind for kind in ("centre_cm", "rate", "right_rate") if gears[name][kind] is not None]
        assert (gears[name]["f_k"] or 0) == pytest.approx(peer["f_k"], rel=1e-3)
        assert [gears[name][kind] for kind in kinds] == pytest.approx(peer["selectivity"], rel=1e-3)
        medians = [priors[f"{kind}[{name}]"] for kind in kinds]
        assert medians == pytest.approx(peer["selectivity_prior_median"], rel=1e-4)


@pytest.mark.parametrize("case", cases.parameters("blicc", "_mpd"))
def test_reference_points_match_the_peer(case):
    result, peer = cases.fitted(case), case.expected["peer_details"]
    assert result.diagnostics["bins"] == peer["bins"]
    # The peer has none for a case with a survey gear.
    for name in peer.keys() & {"f_k_spr20", "f_k_spr40", "ypr"}:
        assert result.quantities[name].estimate == pytest.approx(peer[name], rel=2e-3), name


@pytest.mark.parametrize("case", cases.parameters("blicc", "_mcmc"))
def test_risks_match_the_peer(case):
    result = cases.fitted(case)
    risks = [result.quantities[f"p_spr_below_{level}"].estimate for level in (20, 30, 40)]
    # The peer's 700 effective draws give a standard error of up to 0.02.
    assert risks == pytest.approx(case.expected["peer_details"]["pr_spr_below_20_30_40"], abs=0.06)
    assert [result.finding.p_below_limit, result.finding.p_below_target] == [risks[0], risks[2]]
    assert min(result.diagnostics["min_ess"], result.diagnostics["min_ess_tail"]) >= 1000


@pytest.mark.parametrize(
    "check",
    [
        {"quantity": "spr", "stat": "estimate", "value": 0.225, "rel_tol": 0.01},
        {"quantity": "spr", "stat": "estimate", "value": 0.225, "abs_tol": 0.001},
        {"quantity": "spr", "stat": "estimate", "at_least": 0.225},
        {"quantity": "spr", "stat": "estimate", "year": 2020, "at_least": 0},
        {"quantity": "msy", "stat": "estimate", "at_least": 0},
    ],
)
def test_a_wrong_or_absent_number_is_a_miss(check):
    assert len(cases.misses(cases.fitted(cases.own("blicc", "sim_logistic_mpd")), [check])) == 1
