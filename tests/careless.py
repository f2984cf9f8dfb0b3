"""Methods that publish whatever a logbook holds. They live in a module so that workers can import them."""

import polars as pl

from ilish import Result
from ilish.fishery import CATCH_TABLES, CatchSettings, annual_catch
from toys import Double


class Careless(Double):
    name, needs, tables = "careless", (), ("logbook",)

    def fit(self, data, settings, seed):
        years = data.table("logbook").group_by(year=pl.col("date").dt.year()).agg(pl.mean("catch_kg"))
        return Result(tables={"means": years.sort("year").to_dicts()})


class Summing(Double):
    """It takes its catches as the production models do."""

    name, needs, tables, settings = "summing", (), CATCH_TABLES, CatchSettings

    def fit(self, data, settings, seed):
        return Result(series={"catch": annual_catch(data, settings).rows()})
