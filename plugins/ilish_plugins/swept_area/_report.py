"""The survey's result: series, the index for other methods, and charts."""

import math

import polars as pl

from ilish import Chart, Quantity, Result, Row
from ilish.charts import BLUE, axis, layered, rows
from ilish.fishery import index_rows
from ilish.projections import last_of, year_axis
from ilish_plugins.swept_area._checks import checks
from ilish_plugins.swept_area._estimate import by_stratum, by_year
from ilish_plugins.swept_area._survey import Survey


def assess(survey: Survey) -> Result:
    strata = by_stratum(survey.hauls)
    years = by_year(strata).with_columns(
        coverage=pl.col("year").replace_strict(survey.coverage, return_dtype=pl.Float64)
    )
    biomass = [_biomass(row) for row in years.iter_rows(named=True)]
    last_year = biomass[-1]["year"]
    return Result(
        quantities={
            "biomass": last_of(biomass),
            "biomass_cv": Quantity(estimate=years["cv"][-1]),
            "coverage": Quantity(estimate=years["coverage"][-1]),
        },
        labels={
            "biomass": f"Survey biomass in {last_year} (t)",
            "biomass_cv": f"CV of the biomass in {last_year}",
            "coverage": f"Share of the survey's area sampled in {last_year}",
        },
        headline=["biomass", "biomass_cv"],
        checks=checks(survey, years),
        series={
            "biomass": biomass,
            "biomass_cv": years.select("year", estimate="cv").to_dicts(),
            "coverage": years.select("year", estimate="coverage").to_dicts(),
        },
        tables={
            "indices": index_rows(survey.name, years["year"], years["biomass_t"], years["log_se"]),
            "years": years.select("year", "hauls", "coverage", "biomass_t", "cv").to_dicts(),
            "last_strata": strata.filter(year=last_year)
            .select("stratum", "hauls", "density_t_km2", "biomass_t")
            .to_dicts(),
        },
        charts=[_chart(biomass, survey.name)],
    )


def _biomass(year: Row) -> Row:
    """The interval is lognormal, so that it stays above zero."""
    row = {"year": year["year"], "estimate": year["biomass_t"]}
    if year["log_se"] is None:
        return row
    factor = math.exp(1.96 * year["log_se"])
    return row | {"sd": year["sd_t"], "q025": year["biomass_t"] / factor, "q975": year["biomass_t"] * factor}


def _chart(biomass: list[Row], survey: str) -> Chart:
    data = [rows(**row)[0] for row in biomass]
    x = year_axis() | {"scale": {"zero": False, "nice": False, "padding": 8}}
    bars = {"x": x, "y": axis("q025", "Biomass (t)"), "y2": {"field": "q975"}}
    points = {"x": x, "y": axis("estimate", "Biomass (t)")}
    spec = layered(
        data,
        {"mark": {"type": "rule", "color": BLUE}, "encoding": bars},
        {"mark": {"type": "circle", "color": BLUE, "size": 50, "opacity": 1}, "encoding": points},
    )
    caption = "Bars hold 95%. The net's catchability is seldom known, so read the trend and not the level."
    return Chart(title=f"Survey biomass: {survey}", spec=spec, caption=caption)
