"""Runs the catch curve on small stocks."""

from functools import cache
from typing import Any

import numpy as np
import polars as pl

import cases
from ilish import Result, StockData
from ilish_plugins.blicc import Blicc, BliccSettings
from ilish_plugins.blicc._inputs import Inputs, gather
from length_stocks import lengths


def prepared(data: StockData, **settings: Any) -> Inputs:
    return gather(data, BliccSettings(**settings))


def refusal(data: StockData, **settings: Any) -> str:
    """Why the stock cannot be fitted, or an empty string."""
    return " ".join(Blicc().missing(data, BliccSettings(**settings)))


def fitted(data: StockData, seed: int = 1, **settings: Any) -> Result:
    return Blicc().fit(data, BliccSettings(**settings), seed)


@cache
def reviewed(case: cases.Case) -> Result:
    """The case's fit with its review, as it is stored."""
    return Blicc().review(case.data(), case.settings(), 1, cases.fitted(case), {})


def two_peaks(length_cm):
    """A net with two meshes."""
    return np.exp(-0.06 * (length_cm - 16) ** 2) + 1.5 * np.exp(-0.04 * (length_cm - 32) ** 2)


@cache
def aged(curve, f_k: float, fish: int = 5000, seed: int = 1) -> tuple[pl.DataFrame, float]:
    """A gillnet's sample from `BIOLOGY`, and the true SPR. It ages fish, sharing no code with the model."""
    rng, step = np.random.default_rng(seed), 0.01
    length_cm = rng.gamma(100, 0.5, (2000, 1)) * (1 - np.exp(-np.arange(0, 8, step)))
    kept = curve(length_cm)
    alive, unfished = (np.exp(-np.cumsum(1.5 + f * kept, axis=1) * step) for f in (f_k, 0))
    spawning = length_cm**3 / (1 + np.exp(-np.log(19) * (length_cm - 28) / 2.8))
    catch, _ = np.histogram(length_cm, np.arange(4, 70, 2), weights=alive * kept)
    sample = lengths(rng.multinomial(fish, catch / catch.sum()), 4.0, gear="gillnet")
    return sample, float((alive * spawning).sum() / (unfished * spawning).sum())
