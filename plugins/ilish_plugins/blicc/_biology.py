"""The priors on growth, mortality and maturity, and where each value came from."""

import math
from dataclasses import dataclass, field

import numpy as np

from ilish import Check, Floats, IlishError, LifeHistory, Row, StockData
from ilish.biology import formulas
from ilish.lengths import short_life_checks, size_range_check, withheld_checks
from ilish.life_history import Resolved
from ilish.life_history._priors import log_covariance
from ilish_plugins.blicc._settings import BliccSettings

# Draws of a growth fit come from the fish that are fitted here, so they may not make a prior narrower.
_LEAST_UNLOADED_LOG_SD = 0.1
_LEAST_LOG_SD = 0.005  # beside what Linf explains; the sampler needs some room

# With no K there is no M/K to derive. The rule from maturity runs this much too high on both assessed
# and simulated stocks, and then errs by this much on the assessed ones.
_PRINCE_BIAS, _GUESSED_M_K_LOG_SD = 1.55, 0.6
_USUAL_M_K = 1.5

_PEER_LINF_CV, _PEER_UNLOADED_LINF_CV, _PEER_M_K_LOG_SD = 0.1, 0.15, 0.1
_UPSTREAM_DRAWS = 1000


@dataclass(frozen=True)
class Biology:
    """The priors on growth, mortality and maturity, and the fixed weight curve.

    A slope is that of the parameter's log on ln Linf. With no `l50_log_sd`, maturity is fixed.
    """

    linf_cm: float
    linf_sd_cm: float
    m_k: float
    m_k_log_sd: float
    l50_cm: float
    l95_cm: float
    lw_a: float
    lw_b: float
    linf_floor_cm: float = 0.0
    m_k_slope: float = 0.0
    l50_log_sd: float = 0.0
    l50_slope: float = 0.0


@dataclass
class _Values:
    """What was taken from the life history, and the rules of this method that fill its gaps."""

    known: Resolved
    filled: list[Row] = field(default_factory=list)

    def take(self, name: str, otherwise: float, source: str, origin: str = "derived") -> float:
        if name in self.known.used:
            return self.known[name]
        self.filled.append({"parameter": name, "value": otherwise, "origin": origin, "source": source})
        return otherwise

    def weight(self, loaded: LifeHistory) -> tuple[float, float]:
        lw_b = self.take("lw_b", 3.0, "weight as the cube of length")
        if loaded.lw_a:
            return self.take("lw_a", loaded.lw_a, "loaded without lw_b", "loaded"), lw_b
        return self.take("lw_a", 0.001, "a default, which leaves yield on a relative scale"), lw_b


def complete(
    data: StockData, known: Resolved, largest_cm: float, settings: BliccSettings
) -> tuple[Biology, dict[str, list[Row]], list[Check]]:
    """The values, the tables of their provenance, and the doubts about them."""
    if _as_fishblicc(data.life_history, settings):
        values = _Values(known.using("linf_cm", *_measured(known)))
        biology, own_checks = _fishblicc(values, data.life_history, settings), _narrow_guess(values, settings)
    else:
        values = _Values(known.using("linf_cm", "m_k", "l50_cm", "l95_cm", "lw_a", "lw_b"))
        biology, own_checks = _shared(values, data.life_history, settings), []
    tables = values.known.tables()
    tables["life_history"] += values.filled
    checks = [
        *values.known.checks(),
        *_assumption_checks(data, values.known),
        *own_checks,
        size_range_check(largest_cm, biology.l50_cm, biology.linf_cm),
    ]
    return biology, tables, checks


def _as_fishblicc(loaded: LifeHistory, settings: BliccSettings) -> bool:
    """`linf_sd_cm` is the R package's own way to state a prior, so it asks for the rest of them too."""
    if settings.priors:
        return settings.priors == "fishblicc"
    cvs = loaded.linf_cm_cv, loaded.growth_k_cv, loaded.m_cv, loaded.m_k_cv, loaded.l50_cm_cv
    return settings.linf_sd_cm is not None and not any(cvs)


def _shared(values: _Values, loaded: LifeHistory, settings: BliccSettings) -> Biology:
    """The joint prior of the life history, with a floor under Linf one log sd below its value."""
    known = values.known
    linf_cm, (lw_a, lw_b) = known["linf_cm"], values.weight(loaded)
    least = _LEAST_LOG_SD if known.origin("linf_cm") == "loaded" else _LEAST_UNLOADED_LOG_SD
    covariance = log_covariance(known, ["linf_cm", "l50_cm", "m_k"][: 3 if "m_k" in known else 2])
    linf_log_sd = max(math.sqrt(covariance[0, 0]), least)
    if settings.linf_sd_cm:
        linf_log_sd = settings.linf_sd_cm / linf_cm
    if known.guessed("l50_cm"):
        m_k = values.take("m_k", _USUAL_M_K, "the usual value (Jensen 1996)")
    else:
        prince = formulas.m_k_from_maturity(linf_cm, known["l50_cm"], lw_b) / _PRINCE_BIAS
        m_k = values.take("m_k", prince, f"b (Linf - L50) / L50 / {_PRINCE_BIAS} (after Prince et al. 2015)")
    if settings.m_k_log_sd or "m_k" not in known:
        m_k_slope, m_k_log_sd = 0.0, settings.m_k_log_sd or _GUESSED_M_K_LOG_SD
    else:
        m_k_slope, m_k_log_sd = _with_linf(covariance, 2, linf_log_sd, least)
    l50_slope, l50_log_sd = _with_linf(covariance, 1, linf_log_sd, _LEAST_LOG_SD)
    return Biology(
        linf_cm=linf_cm,
        linf_sd_cm=linf_log_sd * linf_cm,
        m_k=m_k,
        m_k_log_sd=m_k_log_sd,
        l50_cm=known["l50_cm"],
        l95_cm=known["l95_cm"],
        lw_a=lw_a,
        lw_b=lw_b,
        linf_floor_cm=linf_cm * math.exp(-linf_log_sd),
        m_k_slope=m_k_slope,
        l50_log_sd=l50_log_sd,
        l50_slope=l50_slope,
    )


def _with_linf(covariance: Floats, place: int, linf_log_sd: float, least_rest: float) -> tuple[float, float]:
    """The slope of a parameter's log on ln Linf, and its whole log sd."""
    of_linf, shared, own = covariance[[0, 0, place], [0, place, place]].tolist()
    slope = shared / max(of_linf, _LEAST_LOG_SD**2)
    return slope, math.sqrt(max(own - slope * shared, least_rest**2) + (slope * linf_log_sd) ** 2)


def _fishblicc(values: _Values, loaded: LifeHistory, settings: BliccSettings) -> Biology:
    linf_cm = values.known["linf_cm"]
    l50_cm = values.take("l50_cm", formulas.l50_from_linf_cm(linf_cm), "0.66 Linf (Medley 2025)")
    l95_cm = values.take("l95_cm", formulas.l95_from_l50_cm(l50_cm, linf_cm), "L50 + 0.05 (Linf - L50)")
    if l95_cm <= l50_cm:
        raise IlishError(
            f"l95_cm = {l95_cm:g} is not above the default L50 of {l50_cm:.3g} cm. Load l50_cm too."
        )
    lw_a, lw_b = values.weight(loaded)
    prince = formulas.m_k_from_maturity(linf_cm, l50_cm, lw_b)
    m_k = values.take("m_k", prince, "b (Linf - L50) / L50 (after Prince et al. 2015)")
    linf_sd_cm, m_k_log_sd = _fishblicc_sds(values.known, settings)
    return Biology(linf_cm, linf_sd_cm, m_k, m_k_log_sd, l50_cm, l95_cm, lw_a, lw_b)


def _measured(known: Resolved) -> list[str]:
    """The parameters that need no rule of thumb. For the others fishblicc has rules of its own."""
    names = [name for name in ("l50_cm", "l95_cm", "lw_a", "lw_b") if name in known]
    names = [name for name in names if known.origin(name) != "derived"]
    return [*names, "m_k"] if "m_k" in known and not known.guessed("m_k") else names


def _fishblicc_sds(known: Resolved, settings: BliccSettings) -> tuple[float, float]:
    """The sds of Linf and of ln M/K. An upstream fit's draws can widen them, and never narrow them."""
    exact = {
        name: 0.0 for name, item in known.parameters.items() if item.origin not in ("estimated", "borrowed")
    }
    drawn = known.draws(np.random.default_rng(0), _UPSTREAM_DRAWS, log_sd=exact)
    least_cv = _PEER_LINF_CV if known.origin("linf_cm") == "loaded" else _PEER_UNLOADED_LINF_CV
    linf_sd_cm = settings.linf_sd_cm or max(least_cv * known["linf_cm"], float(drawn["linf_cm"].std()))
    upstream_log_sd = float(np.log(drawn["m_k"]).std()) if "m_k" in known.used else 0.0
    return linf_sd_cm, max(settings.m_k_log_sd or _PEER_M_K_LOG_SD, upstream_log_sd)


def _narrow_guess(values: _Values, settings: BliccSettings) -> list[Check]:
    if "m_k" in values.known.used or settings.m_k_log_sd:
        return []
    message = (
        "fishblicc's priors take its guess at M/K as known to 10%, though that guess runs about half too "
        'high and can make a depleted stock look healthy. Load M and K, or set priors = "shared".'
    )
    return [Check(name="narrow_guess", verdict="warn", message=message, lowers_grade=True)]


def _assumption_checks(data: StockData, known: Resolved) -> list[Check]:
    checks = short_life_checks(data.life_history)
    if names := [name for name in ("l50_cm", "m_k") if name not in known.used]:
        message = f"A rule of thumb stands in for {' and '.join(names)}. Load values for this stock."
        checks.append(Check(name="life_history", verdict="warn", message=message))
    # A growth fit would have given Linf, or the K that turns a loaded M into M/K.
    lost = {"linf_cm": known.guessed("linf_cm"), "m_k": "m_k" in names and data.life_history.m}
    return checks + withheld_checks(data, [name for name, was in lost.items() if was])
