"""One grid for all samples, whatever their own bins, and the classes in which fish are compared."""

import math
from dataclasses import dataclass

import numpy as np
import polars as pl

from ilish import Check, Floats, IlishError
from ilish.lengths import by_gear
from ilish_plugins.integrated._layout import Whole

_NARROWEST, _WIDEST = 1 / 26, 1 / 14  # of Linf
_REACH = 1.3  # of Linf
_TAIL_SHARE = 0.005
_LEAST_CLASSES = 4
_SLACK = 1e-6


@dataclass(frozen=True)
class Bins:
    """The population's bins, and the classes that they add up to. Both give inner edges, with open ends."""

    edges_cm: Floats
    class_edges_cm: Floats
    checks: tuple[Check, ...] = ()

    @property
    def width_cm(self) -> float:
        return float(self.edges_cm[1] - self.edges_cm[0])

    @property
    def midpoints_cm(self) -> Floats:
        return _midpoints(self.edges_cm)

    @property
    def class_midpoints_cm(self) -> Floats:
        return _midpoints(self.class_edges_cm)

    @property
    def length_class(self) -> Whole:
        return np.searchsorted(self.class_edges_cm, self.midpoints_cm)

    def counts(self, rows: pl.DataFrame) -> Floats:
        """Fish by class. A row that straddles an edge is split in proportion."""
        count = rows["count"].to_numpy()
        below = count @ _share_below(rows, self.class_edges_cm)
        return np.maximum(np.diff([0.0, *below, count.sum()]), 0.0)


def bins_for(rows: pl.DataFrame, linf_cm: float) -> Bins:
    """The grid follows the bins in which most fish were measured."""
    low_cm, widths_cm = rows["length_cm"].to_numpy(), rows["bin_cm"].to_numpy()
    usual = rows.group_by("bin_cm", phase=(pl.col("length_cm") / pl.col("bin_cm")).round(3) % 1).agg(
        pl.sum("count")
    )
    usual_cm, phase, _ = usual.sort("count", "bin_cm", "phase").row(-1)
    class_cm = usual_cm * math.ceil(_NARROWEST * linf_cm / usual_cm - _SLACK)
    bin_cm = (
        class_cm / math.ceil(class_cm / (_WIDEST * linf_cm) - _SLACK)
        if class_cm > 2 * _NARROWEST * linf_cm
        else class_cm
    )
    candidates = np.arange(phase * usual_cm, low_cm.max() + _SLACK, class_cm)
    candidates = candidates[candidates >= max((low_cm + widths_cm).min() - _SLACK, 0.75 * bin_cm)]
    below = np.array(
        [
            own["count"].to_numpy() @ _share_below(own, candidates) / own["count"].to_numpy().sum()
            for own in by_gear(rows).values()
        ]
    )
    inside = (below.max(axis=0) >= _TAIL_SHARE) & (below.min(axis=0) <= 1 - _TAIL_SHARE)
    if inside.sum() + 1 < _LEAST_CLASSES:
        raise IlishError(
            f"The fish fall in fewer than {_LEAST_CLASSES} bins of {class_cm:g} cm. Measure the whole range "
            "of sizes, in finer bins if need be, and check Linf."
        )
    class_edges_cm = candidates[inside]
    first_cm = class_edges_cm[0] - bin_cm * math.floor(class_edges_cm[0] / bin_cm - 0.75 + _SLACK)
    edges_cm = np.arange(first_cm, max(_REACH * linf_cm, class_edges_cm[-1] + 1.5 * bin_cm), bin_cm)
    return Bins(edges_cm, class_edges_cm, _notes(rows, class_edges_cm))


def _midpoints(edges_cm: Floats) -> Floats:
    width_cm = edges_cm[1] - edges_cm[0]
    return np.array([edges_cm[0] - width_cm / 2, *(edges_cm + width_cm / 2)])


def _share_below(rows: pl.DataFrame, edges_cm: Floats) -> Floats:
    low_cm, width_cm = rows["length_cm"].to_numpy()[:, None], rows["bin_cm"].to_numpy()[:, None]
    shares: Floats = np.clip((edges_cm - low_cm) / width_cm, 0.0, 1.0)
    return shares


def _notes(rows: pl.DataFrame, edges_cm: Floats) -> tuple[Check, ...]:
    shares = _share_below(rows, edges_cm)
    straddling = rows["count"].to_numpy()[((shares > 1e-3) & (shares < 1 - 1e-3)).any(axis=1)].sum()
    message = (
        f"Fish are compared in classes of {edges_cm[1] - edges_cm[0]:g} cm, with those under "
        f"{edges_cm[0]:g} cm in one class and those from {edges_cm[-1]:g} cm in another."
    )
    if straddling:
        message += f" {straddling:,.0f} fish in other bins were split between classes in proportion."
    return (Check(name="bins", verdict="pass", message=message),)
