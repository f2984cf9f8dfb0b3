"""The share of fish at each length that a gear keeps (Medley et al. 2023, Annex I)."""

from ilish.compiled import inline, vector_exp

__all__ = ["CURVES", "DOUBLE_NORMAL", "FLAT_TOP_NORMAL", "LOGISTIC", "NORMAL", "selectivity"]

LOGISTIC, NORMAL, FLAT_TOP_NORMAL, DOUBLE_NORMAL = range(4)
CURVES = {
    "logistic": LOGISTIC,
    "normal": NORMAL,
    "flat_top_normal": FLAT_TOP_NORMAL,
    "double_normal": DOUBLE_NORMAL,
}


@inline
def selectivity(
    curve: int, length_cm: float, centre_cm: float, rate: float, right_rate: float
) -> tuple[float, float, float, float]:
    """Selectivity, and the derivatives of its log by ln centre, ln rate and ln right_rate.

    With d = length - centre, the logistic is 1 / (1 + exp(-rate d)). The others are exp(-rate d^2)
    below the centre. Above it they keep that rate, stay at 1, or take `right_rate`.
    """
    distance = length_cm - centre_cm
    if curve == LOGISTIC:
        odds_against = vector_exp(-rate * distance)
        kept = 1.0 / (1.0 + odds_against)
        slope = rate * odds_against * kept
        return kept, -slope * centre_cm, slope * distance, 0.0
    right = distance >= 0.0 and curve != NORMAL
    if right:
        rate = right_rate if curve == DOUBLE_NORMAL else 0.0
    log_kept = -rate * distance * distance
    by_centre = 2.0 * rate * distance * centre_cm
    return vector_exp(log_kept), by_centre, 0.0 if right else log_kept, log_kept if right else 0.0
