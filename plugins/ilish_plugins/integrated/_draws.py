"""What draws of the parameters imply, as arrays that lead with the draw."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from ilish import Floats
from ilish_plugins.integrated._kernel.outputs import unfold
from ilish_plugins.integrated._layout import Whole


@dataclass(frozen=True)
class Draws:
    """Biomass and catch are at R0 = 1. An effort is a multiple of the last fished year's."""

    f: Floats  # by year and fishing gear
    biomass: Floats  # that each gear meets, by year and gear
    at_length: Floats  # mean numbers, by year and bin
    selected: Floats  # by gear and bin
    cells: Floats  # after the last year, in the rows of `ilish.population._projection`
    depletion: Floats  # by year, as are the next two
    recruits: Floats
    spr: Floats
    effort_msy: Floats
    effort_target: Floats
    spr_msy: Floats
    depletion_msy: Floats
    msy: Floats
    unfished: Floats
    steepness: Floats

    @classmethod
    def of(
        cls,
        thetas: Floats,
        packed: tuple[Floats, Whole],
        target_spr: float,
        spr_years: int = 1,
        moves: Floats | None = None,
    ) -> Self:
        """`moves` has a row of efforts and one of sizes, by fishing gear. They change `cells` alone."""
        moves = np.empty((2, 0)) if moves is None else moves
        each = [
            unfold(theta, *packed, target_spr, spr_years, moves) for theta in np.ascontiguousarray(thetas)
        ]
        *arrays, points = map(np.array, zip(*each, strict=True))
        return cls(*arrays, *np.ascontiguousarray(points.T))

    @property
    def b_bmsy(self) -> Floats:
        return self.depletion / self.depletion_msy[:, None]

    @property
    def catch(self) -> Floats:
        return np.asarray(np.sum(self.f * self.biomass[..., : self.f.shape[-1]], axis=-1))

    @property
    def fished_biomass(self) -> Floats:
        """The sum of F_g V_g over that of F_g, with the F of the last fished year where there was none."""
        last = np.flatnonzero(self.f[0].any(axis=-1))[-1]
        f = np.where(self.f.any(axis=-1, keepdims=True), self.f, self.f[:, last, None])
        return np.asarray(np.sum(f * self.biomass[..., : f.shape[-1]], axis=-1) / f.sum(axis=-1))

    @property
    def f_fmsy(self) -> Floats:
        """Fishing is measured as -ln SPR, which does not change meaning when the gears do."""
        return np.asarray(np.log(self.spr) / np.log(self.spr_msy[:, None]) + 0.0)
