"""Simulated studies of made-up species."""

import numpy as np
import polars as pl

from ilish import TABLES, LifeHistory, StockData
from ilish_plugins.literature import Literature, LiteratureSettings

STOCK = "Alpha prima"


def table(name, rows):
    empty = TABLES[name].empty()
    return pl.DataFrame([dict.fromkeys(empty.columns) | row for row in rows], empty.schema)


def study(linf_cm=None, growth_k=None, name=STOCK, **more):
    return {"studied_species": name, "linf_cm": linf_cm, "growth_k": growth_k, "length_type": "total"} | more


def data_of(studies, stock=STOCK, **tables):
    numbered = [{"study": f"{place:05}"} | row for place, row in enumerate(studies)]
    return StockData(
        stock, {name: table(name, rows) for name, rows in {"studies": numbered, **tables}.items()}
    )


def fitted(studies, stock=STOCK, settings=None, **tables):
    return Literature().fit(data_of(studies, stock, **tables), LiteratureSettings(**settings or {}), 1)


def borrowing(result, tables=None, upstream=None, **loaded):
    """What a later method sees."""
    return StockData(STOCK, tables or {}, LifeHistory(**loaded), {"literature": result, **(upstream or {})})


def world(seed, study_sd=0.15, families=10, studies=3):
    """Nine species in a family. K falls with size, and each family has its own pace and maturity."""
    rng, rows = np.random.default_rng(seed), []
    for family in range(families):
        pace, maturity = rng.normal(0, [0.5, 0.1])
        for species in range(9):
            size_cm = 40 * np.exp(rng.normal(0, 0.6))
            growth_k = 0.5 * (size_cm / 40) ** -0.7 * np.exp(pace + rng.normal(0, 0.1))
            about = {"name": f"Genus{family}x{species // 3} s{species}", "family": f"Family{family}"}
            rows.append(study(**about, max_length_cm=size_cm * np.exp(rng.normal(0, 0.08))))
            for errors in rng.normal(0, study_sd, (studies, 3)):
                linf_cm, own_k, l50_cm = np.exp(
                    [errors[0], errors[1] - 1.5 * errors[0], maturity + errors[2]]
                )
                rows.append(
                    study(size_cm * linf_cm, growth_k * own_k, **about, l50_cm=0.5 * size_cm * l50_cm)
                )
    return rows
