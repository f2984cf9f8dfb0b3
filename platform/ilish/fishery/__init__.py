"""A stock's annual catch and abundance indices, put together once for every method that needs them."""

from ilish.fishery._catch import AnnualCatch, annual_catch
from ilish.fishery._indices import indices
from ilish.fishery._settings import CATCH_TABLES, CatchSettings
from ilish.fishery._years import year_spans

__all__ = ["CATCH_TABLES", "AnnualCatch", "CatchSettings", "annual_catch", "indices", "year_spans"]
