"""The result's tables: gears, their impacts, priors and pooled models."""

from collections.abc import Mapping

import numpy as np

from ilish import Floats, Quantity, Row
from ilish_plugins.blicc._curves import Term
from ilish_plugins.blicc._inputs import Inputs
from ilish_plugins.blicc._posterior import Posterior

_Z_975 = 1.959964


def tables(posterior: Posterior, quantities: dict[str, Quantity]) -> dict[str, list[Row]]:
    found = {
        "gears": _gears(posterior, quantities),
        "priors": _priors(posterior),
        **posterior.inputs.provenance,
    }
    if any(term.name != gear.name for gear in posterior.inputs.gears for term in gear.terms):
        found["curves"] = _curves(posterior.inputs, quantities)
    if len(posterior.fits) > 1:
        found["models"] = [
            {"model": fit.model.name, **interval("spr", fit.quantities["spr"])} for fit in posterior.fits
        ]
    return found


def interval(name: str, draws: Floats) -> Row:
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
        f_k = quantities.get(f"peak_f_k[{gear.name}]") or quantities.get(f"f_k[{gear.name}]")
        rows.append(row | {"f_k": f_k and f_k.estimate} | _shape(gear.terms[0], quantities))
    return rows


def _curves(inputs: Inputs, quantities: dict[str, Quantity]) -> list[Row]:
    return [
        {
            "gear": gear.name,
            "curve": term.name,
            "selectivity": term.curve,
            "weight": quantities[f"weight[{term.weight_name}]"].estimate if term.weight_name else 1.0,
            **_shape(term, quantities),
        }
        for gear in inputs.gears
        for term in gear.terms
    ]


def _shape(term: Term, quantities: dict[str, Quantity]) -> Row:
    found = {kind: quantities.get(f"{kind}[{term.name}]") for kind in ("centre_cm", "rate", "right_rate")}
    return {kind: quantity and quantity.estimate for kind, quantity in found.items()}


def gears_with_sizes(
    inputs: Inputs, gears: list[Row], draws: Mapping[str, Floats], impacts: Floats
) -> list[Row]:
    """The table of gears, with each one's centre at the reference sizes and its yield."""
    rows = [dict(row) for row in gears]
    for index, row in enumerate(rows):
        for name in ("s40", "smy"):
            moved_cm = draws[name] * draws[inputs.gears[index].centre]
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
            **interval("spr_change", change[case, 0]),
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
