"""The gears and the sizes that each keeps."""

from dataclasses import dataclass

import numpy as np

from ilish_services.simulation._life import Floats


@dataclass(frozen=True)
class Gear:
    """`size_linf` is the usual half-way point of a flat-topped gear, or the peak of a domed one."""

    name: str
    fleet: str | None
    domed: bool
    size_linf: float
    log_width: float

    def retention(self, length_cm: Floats, size_cm: float) -> Floats:
        """Curves in log length, so that none is exactly a curve that a method fits."""
        distance = np.log(length_cm / size_cm) / self.log_width
        kept: Floats = np.exp(-(distance**2) / 2) if self.domed else (1 + np.tanh(distance / 2)) / 2
        return kept


TRAWL = Gear("Industrial trawl", "industrial", domed=False, size_linf=0.42, log_width=0.08)
GILLNET = Gear("Gillnet", "artisanal", domed=True, size_linf=0.55, log_width=0.20)
BAG_NET = Gear("Set bag net", "artisanal", domed=True, size_linf=0.30, log_width=0.28)
SURVEY = Gear("Survey trawl", None, domed=False, size_linf=0.28, log_width=0.10)
GEARS = (TRAWL, GILLNET, BAG_NET, SURVEY)
