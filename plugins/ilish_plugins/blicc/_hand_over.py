"""The fit as a population that other methods can fish forward."""

import numpy as np

from ilish import Floats, Result
from ilish.operating import Population


def population_of(result: Result, growth_k: float | None = None) -> Population:
    """From the panel. The fit has no time scale of its own: that comes from `growth_k`."""
    panel = {name: np.array(values) for name, values in result.model["panel"].items()}
    biology, gears = result.model["biology"], dict[str | None, dict[str, Floats | float]]()
    stands_in = len(result.model["gears"]) == 1 and any(
        check.name == "survey_only" for check in result.checks
    )
    for name, curve, _ in result.model["gears"]:
        if f"f_k[{name}]" in panel:
            own = {kind: panel[f"{kind}[{name}]"] for kind in ("f_k", "centre_cm", "rate")}
            gears[None if stands_in else name] = {
                **own,
                "normal": float(curve != "logistic"),
                "dome": float(curve in ("normal", "double_normal")),
                "right_rate": panel.get(f"right_rate[{name}]", own["rate"]),
            }
    l50_cm, falls = panel.get("l50_cm", biology["l50_cm"]), panel["m_ref_length_cm"] > 0
    population = Population.of(
        gears,
        spr=panel["spr"],
        linf_cm=panel["linf"],
        growth_cv=panel["galpha"] ** -0.5,
        m_k=panel["m_k"] * np.where(falls, panel["m_ref_length_cm"] / l50_cm, 1.0),
        m_slope=falls,
        l50_cm=l50_cm,
        l95_cm=l50_cm * biology["l95_cm"] / biology["l50_cm"],
        lw_b=biology["lw_b"],
    )
    return population.given(growth_k=growth_k) if growth_k else population
