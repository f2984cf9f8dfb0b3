"""Rebuilds a finished fit from its result alone, for what needs no data and no refit."""

from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ilish import Floats
from ilish.lengths import Grid
from ilish_plugins.blicc._biology import Biology
from ilish_plugins.blicc._gears import Gear
from ilish_plugins.blicc._inputs import Inputs
from ilish_plugins.blicc._model import Model, skeleton
from ilish_plugins.blicc._per_recruit import per_recruit_g
from ilish_plugins.blicc._posterior import Posterior
from ilish_plugins.blicc._settings import BliccSettings

_PANEL_DRAWS = 199  # odd, so that the median draw, which decides the status, is among them


@dataclass(frozen=True)
class Stored:
    """The last period of a fit. `points` has the central theta of each of its models."""

    inputs: Inputs
    models: list[Model]
    points: Floats
    draws: Mapping[str, Floats]

    def each_draw(self, compute: Callable[[Model, Floats], Floats]) -> Floats:
        """Apply a function of a model and its thetas that returns a column for each, in the draws' order."""
        thetas = np.column_stack([item.fitted(self.draws[item.name]) for item in self.models[0].parameters])
        inverse_m = self.draws["m_ref_length_cm"] > 0
        # The readings of a gear differ only in their priors, so either evaluates the draws of both.
        models = {bool(model.m_ref_length_cm): model for model in self.models}
        places = [np.flatnonzero(inverse_m == form) for form in models]
        found = [compute(model, thetas[own]) for model, own in zip(models.values(), places, strict=True)]
        return np.concatenate(found, axis=-1)[..., np.argsort(np.concatenate(places))]

    def at_point(self, compute: Callable[[Model, Floats], Floats]) -> Floats:
        """Apply a function of a model and its central theta, and average the answers."""
        mean: Floats = np.mean(
            [compute(*pair) for pair in zip(self.models, self.points, strict=True)], axis=0
        )
        return mean


def describe(posterior: Posterior) -> dict[str, Any]:
    """The result's `model`."""
    inputs = posterior.inputs
    model = {
        "grid": asdict(inputs.grid),
        "gears": [[gear.name, gear.curve, gear.catch_share] for gear in inputs.gears],
        "biology": asdict(inputs.biology),
        "settings": inputs.settings.model_dump(include={"fit", "growth_cv", "spr_limit", "spr_target"}),
        "years": list(inputs.periods[-1]),
        "m_ref_length_cm": [fit.model.m_ref_length_cm for fit in posterior.fits],
        "points": [
            fit.point[[item.period is None for item in fit.model.parameters]].tolist()
            for fit in posterior.fits
        ],
    }
    return {**model, "panel": _panel(restore(model, posterior.draws))}


def restore(model: Mapping[str, Any], draws: Mapping[str, ArrayLike]) -> Stored:
    """From a result's `model`. Each call has its own scratch space, so threads may share a result."""
    grid, (first, last) = Grid(**model["grid"]), model["years"]
    gears = [Gear(name, curve, share, np.zeros((1, grid.bins))) for name, curve, share in model["gears"]]
    settings = BliccSettings(**model["settings"])
    inputs = Inputs(grid, gears, Biology(**model["biology"]), settings, [(first, last)])
    models = [skeleton(inputs, length_cm) for length_cm in model["m_ref_length_cm"]]
    arrays = {name: np.asarray(values, dtype=np.float64) for name, values in draws.items()}
    return Stored(inputs, models, np.array(model["points"]), arrays)


def _panel(stored: Stored) -> dict[str, list[float]]:
    """A few draws at even quantiles of SPR, with today's values for `what_if` to divide by.

    They give the whole sample's risks to a quarter of a percent, where as many random draws would err by 3.
    """
    order = np.argsort(stored.draws["spr"], kind="stable")
    ranks = np.ceil((np.arange(_PANEL_DRAWS) + 0.5) / _PANEL_DRAWS * len(order)).astype(np.int64) - 1
    names = ["spr", "m_ref_length_cm", *(item.name for item in stored.models[0].parameters)]
    panel = {name: stored.draws[name][order[ranks]] for name in names}
    today = replace(stored, draws=panel).each_draw(lambda model, thetas: per_recruit_g(thetas, *model.arrays))
    panel.update(zip(("spawning_g", "yield_g", "biomass_g"), today, strict=True))
    return {name: [float(f"{value:.7g}") for value in values.tolist()] for name, values in panel.items()}
