"""Fits and reviews a state-space production model. Importing this module compiles the density."""

from ilish.production._posterior import Posterior, sample_posterior
from ilish.production._report import Summary, assess, posterior_of, report, summarise
from ilish.production._review import review

__all__ = [
    "Posterior",
    "Summary",
    "assess",
    "posterior_of",
    "report",
    "review",
    "sample_posterior",
    "summarise",
]
