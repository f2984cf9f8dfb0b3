"""Length samples, in which shrimps are measured by their carapace."""

from collections.abc import Sequence

import numpy as np
import polars as pl

from ilish_services.simulation._gears import TRAWL
from ilish_services.simulation._lengths import binned, draw_fish, lengths_table
from ilish_services.simulation._life import Floats
from ilish_services.simulation._stock import Stock

_CARAPACE_SHARE = 0.23  # of the total length, for the usual species
_SHAPE_LOG_SD = 0.03  # among shrimps of one total length
_PAIRS = 120


def measured_tables(stocks: Sequence[Stock], rng: np.random.Generator) -> dict[str, pl.DataFrame]:
    lengths, pairs = [], []
    for stock, own_rng in zip(stocks, rng.spawn(len(stocks)), strict=True):
        if stock.species.life_style == "shrimp":
            share = _CARAPACE_SHARE * own_rng.lognormal(0, 0.08)
            lengths += _carapace_lengths(stock, share, own_rng)
            pairs.append(_pairs(stock, share, own_rng))
        else:
            lengths.append(lengths_table([stock], own_rng))
    return {"lengths": pl.concat(lengths)} | ({"length_pairs": pl.concat(pairs)} if pairs else {})


def _carapace_cm(total_cm: Floats, share: float, rng: np.random.Generator) -> Floats:
    return share * total_cm * rng.lognormal(0, _SHAPE_LOG_SD, total_cm.size)


def _carapace_lengths(stock: Stock, share: float, rng: np.random.Generator) -> list[pl.DataFrame]:
    bin_cm = 0.2 if share * stock.cohort.life.linf_cm > 4 else 0.1
    samples = []
    for gear in stock.scenario.sampled_gears:
        month, total_cm = draw_fish(stock, gear, stock.scenario.fish_measured, rng)
        samples.append(binned(stock, gear, month, _carapace_cm(total_cm, share, rng), bin_cm, "carapace"))
    return samples


def _pairs(stock: Stock, share: float, rng: np.random.Generator) -> pl.DataFrame:
    _, total_cm = draw_fish(stock, TRAWL, _PAIRS, rng)
    return pl.DataFrame(
        {
            "stock": stock.species.stock,
            "carapace_cm": _carapace_cm(total_cm, share, rng).round(2),
            "total_cm": total_cm.round(1),
        }
    )
