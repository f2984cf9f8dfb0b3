"""Rebuilds a finished fit from its result alone, for what needs no data and no refit."""

from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ilish import Floats
from ilish.inference import Integers
from ilish.lengths import Grid
from ilish_plugins.blicc._biology import Biology
from ilish_plugins.blicc._curves import stored_gears
from ilish_plugins.blicc._gears import Gear
from ilish_plugins.blicc._inputs import Inputs
from ilish_plugins.blicc._model import Model, skeleton
from ilish_plugins.blicc._per_recruit import PerRecruit, State
from ilish_plugins.blicc._posterior import Posterior
from ilish_plugins.blicc._scenarios import fits_in
from ilish_plugins.blicc._settings import BliccSettings

_PANEL_DRAWS = 199  # odd, so that the median draw, which decides the status, is among them


@dataclass(frozen=True)
class Stored:
    """The last period of a fit. `points` has the central theta of each of its models."""

    inputs: Inputs
    models: list[Model]
    points: Floats
    draws: Mapping[str, Floats]

    def each_draw(self, compute: Callable[[PerRecruit], Floats]) -> Floats:
        """Apply a function that returns a column for each draw of a model, and keep the draws' order."""
        found = [compute(per) for _, per in self._by_form]
        order = np.argsort(np.concatenate([places for places, _ in self._by_form]))
        return np.concatenate(found, axis=-1)[..., order]

    @cached_property
    def _by_form(self) -> list[tuple[Integers, PerRecruit]]:
        """The readings of a gear differ only in their priors, so either evaluates the draws of both."""
        thetas = np.column_stack([item.fitted(self.draws[item.name]) for item in self.models[0].parameters])
        models = {bool(model.m_ref_length_cm): model for model in self.models}
        places = {form: np.flatnonzero((self.draws["m_ref_length_cm"] > 0) == form) for form in models}
        return [(own, PerRecruit(models[form], thetas[own])) for form, own in places.items()]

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
        "terms": {gear.name: [asdict(term) for term in gear.terms] for gear in inputs.gears},
        "fleets": {gear.name: gear.fleet for gear in inputs.gears},
        "biology": asdict(inputs.biology),
        "growth_k": inputs.growth_k,
        "settings": inputs.settings.model_dump(include={"fit", "growth_cv", "spr_limit", "spr_target"}),
        "years": list(inputs.periods[-1]),
        "m_ref_length_cm": [fit.model.m_ref_length_cm for fit in posterior.fits],
        "points": [
            fit.point[[item.period is None for item in fit.model.parameters]].tolist()
            for fit in posterior.fits
        ],
    }
    return {**model, "panel": _panel(model, posterior.draws)}


def restore(model: Mapping[str, Any], draws: Mapping[str, ArrayLike]) -> Stored:
    """From the `model` of one fit. Each call has its own scratch space, so threads may share a result."""
    grid, (first, last) = Grid(**model["grid"]), model["years"]
    gears = [Gear(*gear, np.zeros((1, grid.bins)), np.ones(grid.bins)) for gear in stored_gears(model)]
    settings = BliccSettings(**model["settings"])
    inputs = Inputs(grid, gears, Biology(**model["biology"]), settings, [(first, last)])
    built = {length_cm: skeleton(inputs, length_cm) for length_cm in set(model["m_ref_length_cm"])}
    models = [built[length_cm] for length_cm in model["m_ref_length_cm"]]
    arrays = {name: np.asarray(values, dtype=np.float64) for name, values in draws.items()}
    return Stored(inputs, models, np.array(model["points"]), arrays)


def panels(model: Mapping[str, Any]) -> list[Stored]:
    """The panel of each fit in a result's `model`: one, unless it pools scenarios."""
    return [restore(own, own["panel"]) for own in fits_in(model)]


def totals(state: State) -> Floats:
    """Rows of spawning biomass, yield and biomass per recruit."""
    return np.array([state.spawning_g, state.yield_g, state.biomass_g])


def _panel(model: Mapping[str, Any], draws: Mapping[str, Floats]) -> dict[str, list[float]]:
    """A few draws at even quantiles of SPR, with today's values for `what_if` to divide by.

    They give the whole sample's risks to a quarter of a percent, where as many random draws would err by 3.
    """
    order = np.argsort(draws["spr"], kind="stable")
    ranks = np.ceil((np.arange(_PANEL_DRAWS) + 0.5) / _PANEL_DRAWS * len(order)).astype(np.int64) - 1
    stored = restore(model, {name: values[order[ranks]] for name, values in draws.items()})
    names = ["spr", "m_ref_length_cm", *(item.name for item in stored.models[0].parameters)]
    panel = {name: stored.draws[name] for name in names}
    today = stored.each_draw(lambda per: totals(per.today))
    panel.update(zip(("spawning_g", "yield_g", "biomass_g"), today, strict=True))
    return {name: [float(f"{value:.7g}") for value in values.tolist()] for name, values in panel.items()}
