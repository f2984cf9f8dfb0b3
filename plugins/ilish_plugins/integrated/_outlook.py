"""The years to come, from a panel of draws that a result carries."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from ilish import Floats, Result, Row
from ilish.operating._fishery import RECRUITMENT_CORRELATION
from ilish.population import _projection as rows
from ilish_plugins.integrated import _layout as at
from ilish_plugins.integrated._draws import Draws
from ilish_plugins.integrated._posterior import Posterior

_PANEL_EVERY = 2


@dataclass(frozen=True)
class Paths:
    """By draw and year."""

    b_bmsy: Floats
    catch_t: Floats
    f_fmsy: Floats


@dataclass(frozen=True)
class Outlook:
    """`about` and `arrays` are what the result keeps, in `model` and in `draws`."""

    about: Row
    arrays: dict[str, Floats]
    moves: Floats | None = None

    @classmethod
    def of(cls, posterior: Posterior, scale_t: Floats, rng: np.random.Generator) -> Self:
        model, settings = posterior.model, posterior.model.inputs.settings
        values, target = posterior.values[::_PANEL_EVERY], model.target
        deviation, luck = values[:, -1], []
        for _ in range(settings.plan_years):
            fresh = np.sqrt(1 - RECRUITMENT_CORRELATION**2) * rng.standard_normal(len(values))
            luck.append(deviation := RECRUITMENT_CORRELATION * deviation + fresh)
        sigma_r = np.exp(values[:, at.SIGMA_R, None])
        about = {
            "settings": settings.model_dump(),
            "last_year": model.inputs.history.span[1],
            "gears": [gear.name for gear in model.inputs.fishing],
            "members": {gear.name: list(gear.members) for gear in model.inputs.fishing if gear.members[1:]},
            "entering": model.reals.entering.tolist(),
            "steps": int(model.integers.steps[0]),
        }
        arrays = {
            "panel_theta": posterior.thetas[::_PANEL_EVERY],
            "panel_scale_t": scale_t[::_PANEL_EVERY],
            "panel_luck": np.exp(sigma_r * np.reshape(luck, (-1, len(values))).T - sigma_r**2 / 2),
            "panel_reals": target.reals,
            "panel_integers": target.integers.astype(np.float64),
        }
        return cls(about, arrays)

    @classmethod
    def stored_in(cls, result: Result, moves: Floats | None = None) -> Self:
        return cls(result.model, result.draws, moves)

    @property
    def years(self) -> Floats:
        return np.asarray(self.about["last_year"] + 1 + np.arange(self.arrays["panel_luck"].shape[1]))

    @cached_property
    def draws(self) -> Draws:
        packed = np.array(self.arrays["panel_reals"]), self.arrays["panel_integers"].astype(np.int64)
        return Draws.of(self.arrays["panel_theta"], packed, 0.0, moves=self.moves)

    def long_run(self, effort: float | Floats) -> Floats:
        """Rows of SPR, B/Bmsy and yield in tonnes."""
        spr, depletion, caught = rows.long_run(*self._stock(effort))
        return np.array([spr, depletion / self.draws.depletion_msy, caught * self.arrays["panel_scale_t"]])

    def paths(self, effort: float | Floats, catch_t: float = np.nan) -> Paths:
        """At that effort, or at whatever effort takes `catch_t` a year."""
        draws, scale_t = self.draws, self.arrays["panel_scale_t"]
        luck = np.array(self.arrays["panel_luck"], order="C")
        depletion, caught, used = rows.project(
            *self._stock(effort), draws.depletion[:, -1].copy(), luck, catch_t / scale_t
        )
        return Paths(
            depletion / draws.depletion_msy[:, None],
            caught * scale_t[:, None],
            used * (effort / draws.effort_msy)[:, None],
        )

    def _stock(self, effort: float | Floats) -> tuple[Floats, Floats, int, Floats]:
        cells = self.draws.cells.copy()
        cells[:, [rows.F, rows.CATCH]] *= np.reshape(effort, (-1, 1, 1))
        return cells, np.array(self.about["entering"]), self.about["steps"], self.draws.steepness
