"""The answers that an assessment should find, for the last year."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import polars as pl

from ilish_services.simulation._stock import Stock

SPR_LIMIT_TARGET = (0.2, 0.4)
B_BMSY_LIMIT_TARGET = (0.5, 1.0)


@dataclass(frozen=True)
class Truth:
    """`values` is by the name of a finding's indicator. A stock is `depleted` if any is below its limit."""

    values: Mapping[str, float]
    depleted: bool


def truth_table(stocks: Sequence[Stock], groups: Mapping[str, Sequence[str]]) -> pl.DataFrame:
    """A species takes its status from SPR. A group has no SPR, and takes it from B/Bmsy."""
    by_name = {stock.species.stock: stock for stock in stocks}
    rows = [
        {
            "stock": name,
            "status": _status(stock.spr, *SPR_LIMIT_TARGET),
            "spr": stock.spr,
            "f_k": sum(f[-1] for f in stock.f.values()) / stock.cohort.life.growth_k,
            **_production([stock]),
        }
        for name, stock in by_name.items()
    ]
    for name, members in groups.items():
        production = _production([by_name[member] for member in members])
        status = _status(production["b_bmsy"], *B_BMSY_LIMIT_TARGET)
        rows.append({"stock": name, "status": status, **production})
    return pl.DataFrame(rows, infer_schema_length=None)


def indicators(stock: Stock) -> Truth:
    spr, b_bmsy = stock.spr, float(_production([stock])["b_bmsy"])
    return Truth({"spr": spr, "b_bmsy": b_bmsy}, spr < SPR_LIMIT_TARGET[0] or b_bmsy < B_BMSY_LIMIT_TARGET[0])


def _production(stocks: Sequence[Stock]) -> dict[str, float]:
    biomass_t = sum(stock.biomass_t[-1] for stock in stocks)
    catch_t = sum(tonnes[-1] for stock in stocks for tonnes in stock.catch_t.values())
    return {
        "b_bmsy": biomass_t / sum(stock.b_msy_t for stock in stocks),
        # Against the catch that fishing each member at its own Fmsy would take from today's biomass.
        "f_fmsy": catch_t / sum(stock.f_msy * stock.biomass_t[-1] for stock in stocks),
        "msy_t": sum(stock.msy_t for stock in stocks),
    }


def _status(value: float, limit: float, target: float) -> str:
    if value < limit:
        return "below_limit"
    return "below_target" if value < target else "healthy"
