"""Status over time, for a fit by period."""

from functools import partial
from typing import Any

import numpy as np

from ilish import Chart, Check, Floats, Quantity, Row
from ilish.lengths import MISPLACED_WARN, misplaced_fish
from ilish.lengths.charts import spr_over_time
from ilish_plugins.blicc._model import Model
from ilish_plugins.blicc._periods import label
from ilish_plugins.blicc._posterior import Posterior


def history(posterior: Posterior, latest: dict[str, Quantity]) -> dict[str, Any]:
    """Further fields of the result. A period's row in a series carries its last year."""
    inputs = posterior.inputs
    if len(inputs.periods) == 1:
        return {}
    earlier = [_summary(posterior, period) for period in range(len(inputs.periods) - 1)]
    series = {
        name: [
            {"year": last, **found[name].model_dump(include={"estimate", "q025", "q975"})}
            for (_, last), found in zip(inputs.periods, [*earlier, latest], strict=True)
        ]
        for name in ("spr", "f_k")
    }
    table = [_row(posterior, period, row) for period, row in enumerate(series["spr"])]
    chart = Chart(
        title="SPR by period",
        spec=spr_over_time(series["spr"], inputs.settings),
        caption="Each period is drawn at its last year, with its 95% interval. All share one selectivity "
        "and growth, so a change between periods is better known than the intervals suggest.",
    )
    return {"series": series, "tables": {"periods": table}, "charts": [chart], "checks": [_check(table[:-1])]}


def _summary(posterior: Posterior, period: int) -> dict[str, Quantity]:
    def both(model: Model, thetas: Floats) -> Floats:
        found = model.quantities(model.in_period(thetas, period))
        return np.column_stack([found["spr"], found["f_k"]])

    fit = posterior.fits[0]
    estimates = both(fit.model, fit.point[None])[0].tolist() if posterior.at_mode else [None, None]
    summaries = map(Quantity.from_draws, posterior.each_kept(both).T, estimates)
    return dict(zip(("spr", "f_k"), summaries, strict=True))


def _row(posterior: Posterior, period: int, spr: Row) -> Row:
    counts = posterior.inputs.by_period[period]
    fitted = posterior.each_kept(partial(Model.expected_counts, period=period)).mean(axis=0)
    return {
        "years": label(posterior.inputs.periods[period]),
        "fish": counts.sum(),
        "spr": spr["estimate"],
        "misplaced": misplaced_fish(counts, fitted).sum() / counts.sum(),
    }


def _check(earlier: list[Row]) -> Check:
    """Earlier periods shape the selectivity and growth behind today's status, so their fit counts too."""
    share = np.average([row["misplaced"] for row in earlier], weights=[row["fish"] for row in earlier])
    message = f"Beyond chance, the fit puts {share:.0%} of earlier periods' fish in the wrong length bin."
    if share <= MISPLACED_WARN:
        return Check(name="earlier_periods", verdict="pass", message=message)
    message += " The gear or growth may have changed. Set window_years to leave those years out."
    return Check(name="earlier_periods", verdict="warn", message=message, lowers_grade=True)
