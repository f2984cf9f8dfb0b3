"""Runs the catch curve on small stocks."""

from functools import cache
from typing import Any

import cases
from ilish import Result, StockData
from ilish_plugins.blicc import Blicc, BliccSettings
from ilish_plugins.blicc._inputs import Inputs, gather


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
