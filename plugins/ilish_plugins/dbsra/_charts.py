"""Biomass, the Kobe plot, and accepted against rejected draws."""

import numpy as np

from ilish import Chart, Floats, Quantity, Row
from ilish.projections import catch_chart, kobe_chart, prior_posterior_chart, series_chart
from ilish_plugins.dbsra._inputs import INPUTS, Inputs
from ilish_plugins.dbsra._model import Draws

_OUTPUTS = {"k": "K (t)", "msy": "MSY (t)", "b_msy": "Bmsy (t)", "f_msy": "Fmsy (per year)"}
_OUTPUTS |= {"u_msy": "Umsy", "ofl": "OFL (t)"}
_FEWEST_REJECTED = 20  # for a histogram


def history_charts(
    inputs: Inputs, series: dict[str, list[Row]], msy: Quantity, b_bmsy: Floats, f_fmsy: Floats
) -> list[Chart]:
    """The draws are those of the last year of catch."""
    settings, catch = inputs.settings, inputs.catch
    caption = "The line is the median and the bands hold 80% and 95%."
    if settings.projection_years:
        caption += f" After {catch.last_year} the catch is {settings.projection_catch_t:,g} t a year."
    return [
        series_chart(series["b_bmsy"], "Biomass against Bmsy", "B / Bmsy", line=1.0, caption=caption),
        series_chart(series["biomass"], "Biomass", "Biomass (t)", caption=caption),
        kobe_chart(series["b_bmsy"], series["f_fmsy"], b_bmsy, f_fmsy),
        catch_chart(catch.years, catch.catch_t, msy),
    ]


def acceptance_charts(draws: Draws) -> list[Chart]:
    """A chart for each input and output that varies. Rejected draws are shown if there are enough."""
    accepted, rejected = draws.accepted, ~draws.accepted
    names = ("Accepted", "Rejected")
    if rejected.sum() < _FEWEST_REJECTED:
        rejected, names = np.ones_like(accepted), ("Accepted", "All draws")
    caption = f"Each outline is scaled by its own draws: {accepted.sum():,} and {rejected.sum():,}."
    charts = []
    for name, label in (INPUTS | _OUTPUTS).items():
        values = draws.values[name]
        if values.max() > (1 + 1e-6) * values.min():
            log = name in _OUTPUTS and bool(values.min() > 0 and values.max() > 30 * values.min())
            title = f"{names[0]} and {names[1].lower()}: {label}"
            chart = prior_posterior_chart(values[accepted], values[rejected], title, label, names, log)
            charts.append(chart.model_copy(update={"caption": caption}))
    return charts
