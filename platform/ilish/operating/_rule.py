"""What a harvest rule is, and all that it may see."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from ilish._contract.result import Floats
from ilish.operating._fishery import TODAY, Gearing


def _nothing() -> Floats:
    return np.empty(0)


@dataclass(frozen=True)
class Known:
    """What the assessor knows today. Records end in the last year, with NaN for a year that has none.

    Catches are multiples of the last year's, and the index is 1 for today's stock.
    """

    catch_t: float | None = None  # the last year's
    catch: Floats = field(default_factory=_nothing)
    index: Floats = field(default_factory=_nothing)
    mean_length_cm: Floats = field(default_factory=_nothing)  # of the fish caught at or above `lc_cm`
    lc_cm: float | None = None  # the length at first capture; None for a stock with no lengths
    linf_cm: float | None = None
    l50_cm: float | None = None
    growth_k: float | None = None
    spr_target: float = 0.4
    effort_target: float = 1.0  # what is thought to give the target SPR, or with no lengths MSY

    @property
    def recent_catch(self) -> float:
        """The mean of the last three years."""
        recent = self.catch[np.isfinite(self.catch)][-3:]
        return float(recent.mean()) if recent.size else 1.0


@dataclass(frozen=True)
class Observed:
    """The simulated data that have arrived, and the estimates from them, with a row for each replicate."""

    known: Known
    year: int  # the one to advise on, from 0
    index: Floats  # by year, the real record included
    catch: Floats  # likewise
    mean_length_cm: Floats  # the latest, or NaN for a stock with no lengths, as is `spr`
    spr: Floats
    depletion: Floats
    last_order: Floats  # this rule's, and at first today's effort or the recent catch


class Rule(ABC):
    """It keeps no state: the same object is run on every stock, and more than once."""

    name: str
    controls: Literal["effort", "catch"] = "effort"
    gearing: Gearing = TODAY
    setting: float | None = None  # what tells it from other rules of its name
    watches: bool = True  # if False, it is given no simulated data

    def unsuited(self, known: Known) -> str:
        """Why it cannot be run for this stock. Empty means that it can."""
        return ""

    @abstractmethod
    def advise(self, seen: Observed) -> Floats | float:
        """A multiple of today's effort or of the last year's catch: one, or one for each replicate."""
