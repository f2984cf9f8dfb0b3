"""The result's tables: gears, their impacts, priors and pooled models."""

from collections.abc import Mapping

import numpy as np

from ilish import Floats, Quantity, Row
from ilish_plugins.blicc._inputs import Inputs
from ilish_plugins.blicc._posterior import Posterior

_Z_975 = 1.959964


def tables(posterior: Posterior, quantities: dict[str, Quantity]) -> dict[str, list[Row]]:
    found = {
        "gears": _gears(posterior, quantities),
        "priors": _priors(posterior),
        **posterior.inputs.provenance,
    }
    if len(posterior.fits) > 1:
        found["models"] = [
            {"model": fit.model.name, **_interval("spr", fit.quantities["spr"])} for fit in posterior.fits
        ]
    return found


def _interval(name: str, draws: Floats) -> Row:
    summary = Quantity.from_draws(draws)
    return {name: summary.median, f"{name}_q10": summary.q10, f"{name}_q90": summary.q90}


def _gears(posterior: Posterior, quantities: dict[str, Quantity]) -> list[Row]:
    rows = []
    for gear in posterior.inputs.gears:
        row: Row = {
            "gear": gear.name,
            "selectivity": gear.curve,
            "fish": gear.counts.sum(),
            "catch_share": gear.catch_share,
        }
        for kind in ("f_k", "centre_cm", "rate", "right_rate"):
            found = quantities.get(f"{kind}[{gear.name}]")
            row[kind] = found.estimate if found else None
        rows.append(row)
    return rows


def gears_with_sizes(gears: list[Row], draws: Mapping[str, Floats], impacts: Floats) -> list[Row]:
    """The table of gears, with each one's centre at the reference sizes and its yield."""
    rows = [dict(row) for row in gears]
    for index, row in enumerate(rows):
        for name in ("s40", "smy"):
            moved_cm = draws[name] * draws[f"centre_cm[{row['gear']}]"]
            row[f"centre_at_{name}_cm"] = Quantity.from_draws(moved_cm).median if row["catch_share"] else None
        row["ypr_g"] = np.median(impacts[0, 1 + index])
    return rows


def impacts_table(inputs: Inputs, impacts: Floats) -> list[Row]:
    """What closing each fishing gear would change. `impacts` is shaped (case, 1 + gears, draws)."""
    fishing = {gear.name: 1 + index for index, gear in enumerate(inputs.gears) if gear.catch_share}
    change = impacts - impacts[:1]
    return [
        {
            "gear_closed": name,
            **_interval("spr_change", change[case, 0]),
            **{f"ypr_change_g[{other}]": np.median(change[case, place]) for other, place in fishing.items()},
        }
        for name, case in fishing.items()
    ]


def _priors(posterior: Posterior) -> list[Row]:
    """Each prior in natural units, so that a slip in a setting is seen."""
    rows = []
    for fit in posterior.fits:
        for parameter in fit.model.parameters:
            low, median, high = parameter.natural(
                parameter.mean + parameter.sd * np.array([-_Z_975, 0, _Z_975])
            )
            rows.append(
                {
                    "model": fit.model.name,
                    "parameter": parameter.name,
                    "prior_median": median,
                    "prior_q025": low,
                    "prior_q975": high,
                    "posterior_median": np.median(fit.quantities[parameter.name]),
                }
            )
    return rows
