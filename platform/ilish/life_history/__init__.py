"""A stock's life history, completed and with the origin of every value. Nothing here imports numba.

For example:

    found = resolve(data).require("linf_cm", "m_k")  # or IlishError, saying what to load
    found["m_k"], found.draws(rng, 500)["m_k"]
    Result(checks=found.checks(), tables=found.tables())

A method that calls `resolve` lists `TABLES_READ` among its tables, and in `uses` the methods whose
estimates it accepts. A method that estimates parameters adds `offer(...)` to its result's tables.
"""

from ilish.life_history._estimates import offer, offer_m_method
from ilish.life_history._length_weight import LengthWeight, fit_length_weight
from ilish.life_history._mortality import M_METHODS, MMethod
from ilish.life_history._parameter import Origin, Parameter
from ilish.life_history._resolve import TABLES_READ, resolve
from ilish.life_history._resolved import Resolved

__all__ = [
    "M_METHODS",
    "TABLES_READ",
    "LengthWeight",
    "MMethod",
    "Origin",
    "Parameter",
    "Resolved",
    "fit_length_weight",
    "offer",
    "offer_m_method",
    "resolve",
]
