"""The reference points and the present fishery at the best estimates."""

import math

import numpy as np

from ilish import Check, Floats, Quantity, Result
from ilish_plugins.ypr._inputs import Inputs
from ilish_plugins.ypr._models import Values, build
from ilish_plugins.ypr._reference_points import MOST_F_M, exploitation, reference_points
from ilish_plugins.ypr._settings import YprSettings

_HALVINGS = 19  # which leave a bracket of under 1e-6 of F, even where the curve has a corner
_LABELS = {
    "f_max": "Fmax, the F of greatest yield (per year)",
    "f01": "F0.1, where yield rises a tenth as fast as at first (per year)",
    "f05": "F0.5, where biomass is halved (per year)",
    "f01_by_e": "F0.1 by the slope against E, as some tools give it (per year)",
    "e_max": "Exploitation rate at Fmax",
    "e01": "Exploitation rate at F0.1",
    "e05": "Exploitation rate at F0.5",
    "f_current": "Present F (per year)",
    "f_f01": "Present F over F0.1",
    "ypr": "Yield per recruit at present ({unit})",
    "bpr": "Biomass per recruit at present ({unit})",
    "spr": "Spawning potential ratio (SPR) at present",
}


def assess(inputs: Inputs) -> Result:
    found = {
        name: float(values[0]) for name, values in outputs(inputs.values, inputs.settings, _HALVINGS).items()
    }
    return Result(
        quantities={
            name: Quantity(estimate=value if math.isfinite(value) else None) for name, value in found.items()
        },
        labels={name: _LABELS[name].format(unit=inputs.unit) for name in found},
        headline=[name for name in ("f01", "f_max", "f_f01", "spr") if name in found],
        checks=[*_absent_points(found), *inputs.checks],
        tables=inputs.life.tables(),
    )


def outputs(values: Values, settings: YprSettings, halvings: int) -> dict[str, Floats]:
    """Every quantity, for each set of parameters."""
    model = build(values, settings)
    found = reference_points(model, halvings)
    for rate, point in (("e_max", "f_max"), ("e01", "f01"), ("e05", "f05")):
        found[rate] = exploitation(found[point], values["m"])
    if "f" in values:
        f = values["f"][:, None]
        ypr, bpr = model.yield_and_biomass(f)
        found |= {
            "f_current": f,
            "f_f01": values["f"] / found["f01"],
            "ypr": ypr,
            "bpr": bpr,
            "spr": model.spr(f),
        }
    return {name: np.ravel(column) for name, column in found.items()}


def _absent_points(found: dict[str, float]) -> list[Check]:
    reasons = {
        "f_max": f"There is no Fmax: yield still rises at F = {MOST_F_M:g} M, as capture comes late.",
        "f01": "There is no F0.1: the rise in yield never slows to a tenth, as the gear reaches few fish.",
        "f05": "There is no F0.5: most of the biomass is too small for the gear, so no F can halve it.",
    }
    return [
        Check(name=f"no_{name}", verdict="warn", message=reason)
        for name, reason in reasons.items()
        if math.isnan(found[name])
    ]
