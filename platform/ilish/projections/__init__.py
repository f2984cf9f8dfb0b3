"""Projections, catch advice and charts for any model of biomass.

A model describes its stored draws as `Dynamics`. `with_plan` adds the rebuilding plan to its result, and
`what_if` answers the catch lever from that result alone.
"""

from ilish.projections._charts import (
    catch_chart,
    fan_chart,
    kobe_chart,
    level,
    prior_posterior_chart,
    series_chart,
    year_axis,
)
from ilish.projections._comparisons import scenario_charts
from ilish.projections._dynamics import Dynamics, Paths, Policy, project
from ilish.projections._plan import what_if, with_plan
from ilish.projections._settings import ProjectionSettings
from ilish.projections._summaries import kobe_shares, last_of, series_rows

__all__ = [
    "Dynamics",
    "Paths",
    "Policy",
    "ProjectionSettings",
    "catch_chart",
    "fan_chart",
    "kobe_chart",
    "kobe_shares",
    "last_of",
    "level",
    "prior_posterior_chart",
    "project",
    "scenario_charts",
    "series_chart",
    "series_rows",
    "what_if",
    "with_plan",
    "year_axis",
]
