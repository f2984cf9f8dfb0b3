"""Made-up fits with chosen answers, for tests of advice. Nothing is fitted."""

from dataclasses import replace

import numpy as np
import polars as pl

import cases
from ilish import Finding, Method, Quantity, Result, Settings, StockData
from ilish.operating import Population

_SPREAD = np.exp(np.linspace(-0.1, 0.1, 21))


def population(spr, gears=(("trawl", 20), ("gillnet", 26))):
    curves = {name: {"f_k": 1.0, "centre_cm": centre_cm, "rate": 0.6} for name, centre_cm in gears}
    life = {"linf_cm": 50, "growth_k": 0.25, "m_k": 1.5 * _SPREAD, "l50_cm": 28, "l95_cm": 32}
    return Population.of(curves, spr=spr * _SPREAD, steepness=0.75, **life)


def fit(spr=None, b_bmsy=None, error=0.3, **gears):
    draws = {name: value * _SPREAD for name, value in (("spr", spr), ("b_bmsy", b_bmsy)) if value}
    lines = {"spr": {"limit": 0.2, "target": 0.4}, "b_bmsy": {"limit": 0.5, "target": 1.0}}
    first, *others = (
        Finding.from_draws(name, own, **lines[name], years=(2020, 2020), model_error=error)
        for name, own in draws.items()
    )
    if not spr:
        draws |= {"f_fmsy": (2 - b_bmsy) / _SPREAD, "r": 0.6 * _SPREAD}
    return Result(
        quantities={name: Quantity.from_draws(own) for name, own in draws.items()},
        finding=first,
        other_findings=others,
        model=population(spr, **gears).as_model() if spr else {},
        draws=draws,
    )


def fitted(spr=None, b_bmsy=None, error=0.3):
    return StockData("fish", upstream={"integrated" if spr else "jabba": fit(spr, b_bmsy, error)})


def with_catch(data):
    years = pl.DataFrame({"year": range(2011, 2021), "stock": "fish"})
    tables = {
        "catch": years.with_columns(catch_t=100.0),
        "index": years.with_columns(index=pl.lit("survey"), value=2.0),
    }
    return replace(data, tables={name: cases.table(name, rows) for name, rows in tables.items()})


STOCKS = {
    "Ray": (0.12, (("trawl", 20),)),
    "Scad": (0.6, (("trawl", 22), ("gillnet", 28))),
    "Shad": (0.65, (("gillnet", 28),)),
}


class Given(Method[Settings]):
    name, version, evidence, settings, tables = "integrated", "1", "catch_and_length", Settings, ("catch",)

    def missing(self, data, settings):
        return [] if data.stock in STOCKS else ["No fit."]

    def fit(self, data, settings, seed):
        spr, gears = STOCKS[data.stock]
        return fit(spr, gears=gears)
