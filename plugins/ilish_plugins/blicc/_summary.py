"""What a result says of its draws: the quantities, the finding and their densities."""

from collections.abc import Mapping

import numpy as np

from ilish import Finding, Floats, Quantity, Result
from ilish_plugins.blicc._settings import BliccSettings
from ilish_plugins.blicc._status_charts import density_charts

_RISK_LEVELS = (20, 30, 40)
_LABELS = {
    "spr": "Spawning potential ratio (SPR)",
    **{f"p_spr_below_{level}": f"Chance that SPR is below {level}%" for level in _RISK_LEVELS},
    "f_k": "Fishing mortality F/K, all gears",
    "f_k_spr20": "F/K at SPR 20% (F20)",
    "f_k_spr40": "F/K at SPR 40% (F40)",
    "f_f40": "F / F40",
    "b_b0": "Exploitable biomass over unfished",
    "ypr": "Yield per recruit (g)",
    "m_k": "Natural mortality M/K",
    "linf": "Mean asymptotic length Linf (cm)",
    "galpha": "Shape of Linf among fish (1/CV²)",
    "nb_phi": "Dispersion of counts (higher is tighter)",
}


def summary(
    draws: Mapping[str, Floats],
    kept: Mapping[str, Floats],
    at_mode: Mapping[str, float],
    settings: BliccSettings,
    years: tuple[int, int],
) -> Result:
    """`kept` are the draws to store, and the only ones with reference points."""
    spr, both = draws["spr"], {**kept, **draws}
    quantities = {
        f"p_spr_below_{level}": Quantity(estimate=float(np.mean(spr < level / 100))) for level in _RISK_LEVELS
    }
    return Result(
        quantities={
            name: quantities.get(name) or Quantity.from_draws(both[name], at_mode.get(name))
            for name in _LABELS
        },
        labels=_LABELS,
        headline=["spr", "f_f40", "f_k", "linf"],
        finding=Finding.from_draws(
            "spr", spr, limit=settings.spr_limit, target=settings.spr_target, years=years
        ),
        charts=density_charts(spr, kept["f_f40"], settings),
        draws=dict(kept),
    )
