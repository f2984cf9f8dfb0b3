"""Which faults, kind of data and true band each stock gets."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np

from ilish import IlishError, suggest

Fault = Literal[
    "m_by_length",
    "ricker",
    "autocorrelated",
    "seasonal",
    "domed",
    "clustered",
    "borrowed",
    "no_m",
    "no_l50",
    "misreported",
    "hyperstable",
    "creep",
]
FAULTS: tuple[Fault, ...] = get_args(Fault)

# The chance of each fault under each case.
HARD_CASES: Mapping[str, Mapping[Fault, float]] = {
    "clean": {},
    "mortality": {"m_by_length": 1},
    "recruitment": {"ricker": 0.5, "autocorrelated": 1, "seasonal": 1},
    "gears": {"domed": 1},
    "sampling": {"clustered": 1},
    "borrowed": {"borrowed": 1, "no_m": 0.4, "no_l50": 0.4},
    "reporting": {"misreported": 1, "hyperstable": 0.5, "creep": 0.5},
    "several": {
        **{"m_by_length": 0.7, "ricker": 0.3, "autocorrelated": 0.6, "seasonal": 0.7, "domed": 0.5},
        **{"clustered": 0.8, "borrowed": 0.5, "no_m": 0.3, "no_l50": 0.25},
        **{"misreported": 0.25, "hyperstable": 0.25, "creep": 0.25},
    },
}
_SHOWS_ONLY_IN: Mapping[Fault, str] = {
    "clustered": "lengths",
    "misreported": "catch",
    "hyperstable": "index",
    "creep": "index",
}

# Stocks take each of these in turn. The lengths 3, 10 and 13 share no factor, so every mix comes up.
_SPR_BANDS = ((0.08, 0.20), (0.20, 0.40), (0.40, 0.80))
_DATA_TURNS = (
    *("catch+lengths", "catch+lengths+index", "lengths", "catch+index", "catch+lengths"),
    *("catch+lengths+index", "catch", "lengths", "catch+lengths", "catch+index"),
)
_CASE_TURNS = (
    *("clean", "several", "mortality", "several", "recruitment", "several", "gears"),
    *("several", "sampling", "several", "borrowed", "several", "reporting"),
)


@dataclass(frozen=True)
class Design:
    """`data` names the tables that the stock has beside its life history, joined by +."""

    case: str
    faults: frozenset[Fault]
    data: str
    spr: float

    def has(self, table: str) -> bool:
        return table in self.data.split("+")


def case_of(number: int, cases: Sequence[str] = ()) -> tuple[str, int]:
    """The stock's case, and its turn for a band and a kind of data. Named cases each get every turn."""
    for name in cases:
        if name not in HARD_CASES:
            raise IlishError(f"The harder simulator has no case '{name}'. {suggest(name, HARD_CASES)}")
    if not cases:
        return _CASE_TURNS[number % len(_CASE_TURNS)], number
    chosen = [name for name in HARD_CASES if name in cases]
    turn, place = divmod(number, len(chosen))
    return chosen[place], turn


def draw_design(case: str, turn: int, rng: np.random.Generator) -> Design:
    data = _DATA_TURNS[turn % len(_DATA_TURNS)]
    drawn = [fault for fault, chance in HARD_CASES[case].items() if rng.random() < chance]
    faults = frozenset(fault for fault in drawn if _SHOWS_ONLY_IN.get(fault, data) in data)
    return Design(case, faults, data, rng.uniform(*_SPR_BANDS[turn % len(_SPR_BANDS)]))
