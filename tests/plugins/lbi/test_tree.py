"""The decision tree and its probabilities, against the published examples."""

import pytest

from ilish.biology.formulas import lopt_from_maturity_cm
from ilish_plugins.lbi._indicators import Shares
from ilish_plugins.lbi._tree import decide

EARLY, LATE = (75, 100), (90, 100)


@pytest.mark.parametrize(
    ("l50_cm", "l_opt_cm", "shares", "p_obj", "p_below_target", "above"),
    [
        (26, 27.13, (0.56, 0.41, 0.33), 1.30, 1.00, False),
        (31, 32.65, (0.29, 0.29, 0.15), 0.73, 0.07, True),
        (33, 34.87, (0.25, 0.23, 0.09), 0.57, 0.19, False),
    ],
)
def test_the_hilsa_of_alam_2021(l50_cm, l_opt_cm, shares, p_obj, p_below_target, above):
    assert lopt_from_maturity_cm(l50_cm) == pytest.approx(l_opt_cm, abs=0.01)
    assert Shares(*shares).p_obj == pytest.approx(p_obj)
    found = decide(Shares(*shares), l50_cm, l_opt_cm)
    assert (found.late, found.p_below_target, found.above) == (True, p_below_target, above)


@pytest.mark.parametrize(
    ("shares", "chance", "above"),
    [((0.3015, 0.1382, 0.1634), 0.07, True), ((0.5191, 0.3322, 0.1868), 1, False)],
)
def test_the_eels_of_barua_2023(shares, chance, above):
    found = decide(Shares(*shares), *LATE)
    assert (found.p_below_target, found.p_below_limit, found.above) == (chance, chance, above)


@pytest.mark.parametrize(
    ("shares", "lengths", "branch", "above", "chances"),
    [
        ((0.25, 0, 0), EARLY, "immature", False, (None, None)),
        ((0.26, 0, 0), EARLY, "immature", True, (None, None)),
        ((0.40, 0.1, 0), EARLY, "small_and_optimal", False, (0.26, 0.17)),
        ((0.41, 0.1, 0), EARLY, "small_and_optimal", True, (0.26, 0.17)),
        ((0.40, 0.1, 0), (82.5, 100), "small_and_optimal", False, (0.26, 0.17)),
        ((0.40, 0.1, 0), (82.6, 100), "small_and_optimal", True, (0, 0)),
        ((0.275, 0.1, 0), LATE, "small_and_optimal", True, (0.19, 0.11)),
        ((0.276, 0.1, 0), LATE, "small_and_optimal", True, (0.07, 0.07)),
        ((0, 0.1, 0), LATE, "small_and_optimal", False, (0.67, 0.67)),
        ((0.7, 0.2, 0.1), LATE, "maturing", False, (1, 1)),  # the sum rounds to just under 1
        ((0.95, 0.3, 0.2), EARLY, "maturing", False, (0.22, 0.11)),
        ((0.91, 0.3, 0.2), LATE, "maturing", True, (0.44, 0.22)),
        ((1, 0.5, 0.48), LATE, "maturing", True, (0, 0)),
        ((1, 0.64, 0.35), LATE, "optimal_and_larger", True, (0.33, 0.22)),
        ((1, 0.65, 0.35), LATE, "optimal_and_larger", False, (0.33, 0.22)),
        ((1, 0.98, 0.02), LATE, "optimal_and_larger", False, (1, 1)),
        ((1, 0.99, 0.01), LATE, "optimal_only", None, (None, None)),
    ],
)
def test_each_branch_on_and_beside_its_thresholds(shares, lengths, branch, above, chances):
    found = decide(Shares(*shares), *lengths)
    assert (found.branch, found.above, (found.p_below_target, found.p_below_limit)) == (
        branch,
        above,
        chances,
    )
