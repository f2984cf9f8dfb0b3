"""Yield over F and the length at first capture, and its contours."""

from dataclasses import dataclass

import numpy as np

from ilish import Floats, Result, Row
from ilish.charts import rows
from ilish_plugins.ypr._inputs import Inputs
from ilish_plugins.ypr._models import Values, build

_POINTS = 31
_TABLE_STEP = 3
_LC_LINF = (0.05, 0.9)


@dataclass(frozen=True)
class Surface:
    """`ypr` and `spr` have a row for each Lc and a column for each F."""

    f: Floats
    lc_cm: Floats
    ypr: Floats
    spr: Floats

    def rows(self) -> list[Row]:
        f, lc_cm = np.meshgrid(self.f, self.lc_cm)
        some = np.s_[::_TABLE_STEP, _TABLE_STEP::_TABLE_STEP]
        return rows(f=f[some], lc_cm=lc_cm[some], ypr=self.ypr[some], spr=self.spr[some])

    def contour(self, level: float) -> Floats:
        """The pieces of a contour, one for each cell that it crosses: rows of F and Lc at both ends."""
        nodes = np.stack([*np.meshgrid(self.f, self.lc_cm), self.ypr - level], axis=-1)
        corners = np.stack([nodes[:-1, :-1], nodes[:-1, 1:], nodes[1:, 1:], nodes[1:, :-1]], axis=2)
        following = np.roll(corners, -1, axis=2)
        crossed = (corners[..., 2] > 0) != (following[..., 2] > 0)  # an even number of each cell's sides
        start, end = corners[crossed], following[crossed]
        points: Floats = start + (end - start) * start[:, 2:] / (start[:, 2:] - end[:, 2:])
        return points[:, :2].reshape(-1, 4)


def with_capture_at(values: Values, lc_cm: Floats) -> dict[str, Floats]:
    """The same parameters with another Lc. The ogive keeps its proportions."""
    scaled = {"lc95_cm": values["lc95_cm"] * lc_cm / values["lc_cm"]} if "lc95_cm" in values else {}
    return {**values, "lc_cm": lc_cm, **scaled}


def surface(inputs: Inputs, result: Result) -> Surface:
    """From no fishing to past the present F and the reference points."""
    linf_cm, m, lc_cm = inputs.life["linf_cm"], inputs.life["m"], inputs.fishery["lc_cm"]
    marked = [result.quantities[name].estimate or 0.0 for name in ("f_max", "f01")]
    top = max(3 * m, 1.3 * inputs.fishery.get("f", 0.0), min(1.3 * max(marked), 10 * m))
    low_cm = max(inputs.settings.recruit_length_cm, min(_LC_LINF[0] * linf_cm, lc_cm))
    f, lengths_cm = (
        np.linspace(0, top, _POINTS),
        np.linspace(low_cm, max(_LC_LINF[1] * linf_cm, lc_cm), _POINTS),
    )
    model = build(with_capture_at(inputs.values, lengths_cm), inputs.settings)
    return Surface(f, lengths_cm, model.yield_and_biomass(f[None])[0], model.spr(f[None]))
