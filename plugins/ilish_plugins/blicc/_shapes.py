"""Each gear's curve, and the second reading that is fitted when no sample shows all the large fish."""

from collections.abc import Mapping
from typing import Literal

import numpy as np

from ilish import Check, Floats, shortlist
from ilish.lengths import AMPLE_FISH
from ilish.lengths._shapes import Shape
from ilish_plugins.blicc._settings import Curve

Reading = Literal["flat", "mild dome"]

_FLAT_CURVES = ("logistic", "flat_top_normal")
_LARGE = 0.9  # the quantile of length by which gears' reach is compared


def curve_for(shape: Shape | None) -> Curve:
    """The prior on a double normal's fall reaches from a steep dome to nearly none."""
    return "logistic" if shape == "flat" else "double_normal"


def second_reading(
    curves: Mapping[str, Curve], open_shapes: Mapping[str, Shape | None], counts: Mapping[str, Floats]
) -> dict[str, Reading]:
    """At most one gear, with the shape that a second fit holds it to. `open_shapes` have no curve set.

    A dome and heavy fishing explain the same lack of large fish, and a fit with only free domes puts it
    down to the domes. One flat gear with a fair sample settles that, for the other gears too.
    """
    fair = _fairly_sampled(counts)
    if any(curves[name] in _FLAT_CURVES for name in fair):
        return {}
    if unknown := [name for name in fair if name in open_shapes and open_shapes[name] is None]:
        return {max(unknown, key=lambda name: _reach(counts[name])): "flat"}
    if domed := [name for name in fair if name in open_shapes]:
        return {max(domed, key=lambda name: _reach(counts[name])): "mild dome"}
    return {}


def selectivity_check(
    curves: Mapping[str, Curve],
    open_shapes: Mapping[str, Shape | None],
    counts: Mapping[str, Floats],
    reading: Mapping[str, Reading],
) -> Check:
    if flat := [name for name in _fairly_sampled(counts) if curves[name] in _FLAT_CURVES]:
        message = (
            f"{shortlist(flat)} is taken to keep all large fish. If they escape it, SPR is higher than shown."
        )
        if unknown := [name for name, shape in open_shapes.items() if shape is None]:
            message += f" The shape of {shortlist(unknown)} is fitted beside it, from flat to domed."
        return Check(name="selectivity", verdict="pass", message=message)
    if unknown := [name for name, shape in reading.items() if shape == "flat"]:
        message = (
            f"It is not known whether large fish escape {unknown[0]}, and the lengths cannot tell. Half the "
            "draws take it as flat and half as domed. State its shape in the gears table."
        )
    else:
        message = (
            "No gear is taken to keep all large fish. A dome and heavy fishing then look alike, so SPR leans "
            "on the priors. "
        )
        message += "".join(f"Half the draws hold {name} to a mild dome. " for name in reading)
        message += "Sample a trawl or seine too, and state its shape as flat in the gears table."
    return Check(name="selectivity", verdict="warn", message=message, lowers_grade=True)


def _fairly_sampled(counts: Mapping[str, Floats]) -> list[str]:
    least = min(AMPLE_FISH, max(fish.sum() for fish in counts.values()) / 2)
    return [name for name, fish in counts.items() if fish.sum() >= least]


def _reach(counts: Floats) -> float:
    """In bins."""
    return float(np.interp(_LARGE, np.cumsum(counts) / counts.sum(), np.arange(len(counts))))
