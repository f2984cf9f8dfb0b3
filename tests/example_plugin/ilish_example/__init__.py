"""A whole plugin. The method is a toy: it compares recent catches with the peak."""

import numpy as np
import polars as pl
from pydantic import Field

from ilish import Chart, Check, Finding, Method, Quantity, Result, Settings, StockData, hookimpl
from ilish.charts import axis, layered, rows


class CatchRatioSettings(Settings):
    recent_years: int = Field(default=3, ge=1, description="years that count as recent")


class CatchRatio(Method[CatchRatioSettings]):
    name = "catch_ratio"
    version = "1"
    title = "Recent catch against the peak"
    evidence = "catch_only"
    tables = ("catch",)
    settings = CatchRatioSettings

    def missing(self, data: StockData, settings: CatchRatioSettings) -> list[str]:
        if annual(data).height <= settings.recent_years:
            return [f"Load more than {settings.recent_years} years of catch."]
        return []

    def fit(self, data: StockData, settings: CatchRatioSettings, seed: int) -> Result:
        years, catch_t = (column.to_numpy() for column in annual(data))
        recent = catch_t[-settings.recent_years :]
        ratio = np.random.default_rng(seed).choice(recent, (1000, len(recent))).mean(axis=1) / catch_t.max()
        line = {"mark": "line", "encoding": {"x": axis("year", "Year"), "y": axis("catch_t", "Catch (t)")}}
        return Result(
            quantities={"ratio": Quantity.from_draws(ratio)},
            labels={"ratio": "Recent catch over the peak"},
            finding=Finding.from_draws("ratio", ratio, limit=0.1, target=0.5, years=(years[0], years[-1])),
            checks=[
                Check(
                    name="history",
                    verdict="pass" if len(years) >= 10 else "warn",
                    message=f"There are {len(years)} years.",
                )
            ],
            charts=[Chart(title="Catch by year", spec=layered(rows(year=years, catch_t=catch_t), line))],
            draws={"ratio": ratio},
        )


def annual(data: StockData) -> pl.DataFrame:
    return data.table("catch").drop_nulls("catch_t").group_by("year").agg(pl.sum("catch_t")).sort("year")


@hookimpl
def ilish_methods() -> list[CatchRatio]:
    return [CatchRatio()]
