import numpy as np
import pytest

from ilish.biology import production


@pytest.mark.parametrize("m", [0.5, production.FOX, 1.188, production.SCHAEFER, 4.0])
def test_the_curve_peaks_at_its_reference_points(m):
    b_k = np.linspace(0.001, 1, 9991)
    surplus = production.pella_tomlinson(b_k, 0.4, m)
    assert b_k[surplus.argmax()] == pytest.approx(production.bmsy_k(m), abs=1e-4)
    assert surplus.max() == pytest.approx(production.f_msy(0.4, m) * production.bmsy_k(m))


def test_the_shape_follows_from_the_peak():
    assert production.shape_for([0.25, 0.4, 0.5]) == pytest.approx([0.5, 1.188, 2], abs=2e-4)
    peaks = np.array([0.02, np.exp(-1), 0.98])
    assert production.bmsy_k(production.shape_for(peaks)) == pytest.approx(peaks, rel=1e-5)


def test_production_weakens_below_a_quarter_of_k():
    b_k = np.array([0.125, 0.25, 0.5])
    # 0.4 x 0.125 x 0.875 x 0.5, then 0.4 x 0.25 x 0.75 and 0.4 x 0.5 x 0.5
    assert production.weakened_schaefer(b_k, 0.4) == pytest.approx([0.021875, 0.075, 0.1])
    assert production.weakening(b_k) == pytest.approx([0.5, 1, 1])
