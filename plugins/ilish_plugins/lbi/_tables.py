"""The indicators and the tree's answer, for parts of the samples and for other lengths at maturity."""

import numpy as np
import polars as pl

from ilish import Row
from ilish.lengths import by_gear
from ilish_plugins.lbi._indicators import Frequency
from ilish_plugins.lbi._inputs import Inputs
from ilish_plugins.lbi._tree import TAKES, decide


def tables(inputs: Inputs, frequency: Frequency) -> dict[str, list[Row]]:
    l50_cm, l_opt_cm = inputs.life["l50_cm"], inputs.l_opt_cm(inputs.values)

    def part(rows: pl.DataFrame) -> Row:
        return {"fish": rows["count"].sum(), **_row(Frequency.of(rows), l50_cm, l_opt_cm)}

    return {
        "decision": [{"l50_cm": l50_cm, "l_opt_cm": l_opt_cm, **_row(frequency, l50_cm, l_opt_cm)}],
        "by_maturity": _by_maturity(inputs, frequency),
        "by_year": [{"year": year, **part(rows)} for year, rows in inputs.samples.by_year().items()],
        "by_gear": [{"gear": gear, **part(rows)} for gear, rows in by_gear(inputs.every_gear).items()],
        "life_history": inputs.provenance(),
    }


def _by_maturity(inputs: Inputs, frequency: Frequency) -> list[Row]:
    """Lopt moves with Lm only where it comes from Lm."""
    usual_cm = (inputs.life["l50_cm"] * np.linspace(0.8, 1.2, 9)).tolist()
    rows = []
    for l50_cm in sorted(inputs.settings.l50_values_cm or usual_cm):
        l_opt_cm = inputs.l_opt_cm({**inputs.values, "l50_cm": l50_cm})
        rows.append({"l50_cm": l50_cm, "l_opt_cm": l_opt_cm, **_row(frequency, l50_cm, l_opt_cm)})
    return rows


def _row(frequency: Frequency, l50_cm: float, l_opt_cm: float) -> Row:
    shares = frequency.shares(l50_cm, l_opt_cm)
    decision = decide(shares, l50_cm, l_opt_cm)
    return {
        **shares.by_name(),
        "maturity": "late" if decision.late else "early",
        "fishery_takes": TAKES[decision.branch],
        "against_reference_point": decision.verdict,
        "p_below_target": decision.p_below_target,
        "p_below_limit": decision.p_below_limit,
    }
