"""What is believed before any study is read. Round figures from life-history theory, fitted to nothing.

They matter while few species are loaded: each covariance counts as `PRIOR_WEIGHT` observations.
"""

import numpy as np

from ilish import Floats

TRAITS = ("linf_cm", "growth_k", "l50_cm", "m", "max_length_cm", "max_age")  # modelled as logs
KINDS = ("plain", "doubtful", "rough length", "one sex")
KIND_VARIANCES = np.array([1.0, 3.0, 1.5, 1.5])  # of a study's error, against a plain one's
PRIOR_WEIGHT = 8.0
FREEDOM = 4.0  # of the Student t error of a study

_PACE = [0, 1, 0, 1, 0, -1]  # fast growth goes with early death


def _covariance(
    size: list[float], size_sd: float, pace: list[int], pace_sd: float, own: list[float]
) -> Floats:
    shared = np.array([size_sd * np.array(size), pace_sd * np.array(pace)])
    covariance: Floats = shared.T @ shared + np.diag(np.square(own))
    return covariance


def _between_taxa(size_sd: float, pace_sd: float, own: float = 1.0) -> Floats:
    owns = [own * sd for sd in (0.05, 0.12, 0.1, 0.15, 0.05, 0.15)]
    return _covariance([1, -0.6, 0.9, -0.6, 1, 0.6], size_sd, _PACE, pace_sd, owns)


# Within a species Linf and K trade off more steeply. Its records belong to no study, and so err apart.
_IN_STUDIES = [0, 1, 0, 1, 0, 0]
COUNTRY = _covariance([1, -1.3, 0.8, -0.5, 0, 0], 0.1, _IN_STUDIES, 0.15, [0.04, 0.08, 0.06, 0.1, 0.05, 0.1])
STUDY = _covariance([1, -1.5, 0.4, -0.5, 0, 0], 0.12, _IN_STUDIES, 0.2, [0.04, 0.1, 0.1, 0.25, 0.1, 0.3])
# Of orders, families, genera, species, countries and studies about the level above.
LEVELS = (
    _between_taxa(0.4, 0.25),
    _between_taxa(0.4, 0.25),
    _between_taxa(0.35, 0.2),
    _between_taxa(0.3, 0.2),
    COUNTRY,
    STUDY,
)
ROOT_COVARIANCE = _between_taxa(1.0, 0.7, own=1.5)
_TYPICAL = {"total": (40.0, 0.4), "carapace": (5.0, 1.0), "carapace width": (12.0, 1.0)}  # Linf and K


def root_mean(measure: str) -> Floats:
    """L50 is 0.6 Linf, M is 1.5 K, the longest is 0.95 Linf, and 1% live to the oldest age."""
    linf_cm, growth_k = _TYPICAL[measure]
    m = 1.5 * growth_k
    return np.log([linf_cm, growth_k, 0.6 * linf_cm, m, 0.95 * linf_cm, 4.6 / m])
