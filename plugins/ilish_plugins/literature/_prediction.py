"""What a new, plain study of the stock's own waters would find."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import polars as pl

from ilish import Floats
from ilish_plugins.literature._beliefs import KINDS, TRAITS
from ilish_plugins.literature._model import Model, precisions, t_weights
from ilish_plugins.literature._taxonomy import Lineage
from ilish_plugins.literature._tree import Normal
from ilish_plugins.literature._waters import DISTANT, HOME

_ROUNDS = 25
_REGIONAL = 0.5  # the share of a country's variance that its neighbours have in common with it
# A t of 4 degrees plus a normal, both of scale 1, has the 80% interval of a normal of variance 1 + this.
_T_AS_NORMAL = 1.54
# Most published Ms come from a formula, so they agree better with each other than with the truth. This log sd
# is what 23 fully assessed species show beyond the model's own.
_M_LOG_SD = 0.4
_BEYOND_STUDIES = np.diag([_M_LOG_SD**2 * (name == "m") for name in TRAITS])


@dataclass(frozen=True)
class Prediction:
    """`influence` is how far a study's value moves the mean of that trait. `trust` is its t weight."""

    belief: Normal
    influence: Floats
    trust: Floats


def predict(
    model: Model, lineage: Lineage, studies: pl.DataFrame, home: Sequence[str], nearby: Sequence[str]
) -> Prediction:
    """`studies` are the species' own observations, with their `waters`. `home` and `nearby` are countries."""
    species, count = model.from_relatives(lineage), studies.height
    of_country, of_study = model.steps[-2:]
    at_home = model.effect_at(home, nearby)
    local = of_country + _T_AS_NORMAL * of_study + _BEYOND_STUDIES
    prior = Normal(species.mean + at_home, species.covariance + local)
    if not count:
        return Prediction(prior, np.zeros((0, len(TRAITS))), np.zeros(0))
    places = studies.select("waters", "country").rows()
    effects = np.array([at_home if waters == HOME else model.effect(country) for waters, country in places])
    values = studies.select(TRAITS).to_numpy()
    seen = np.isfinite(values)
    study, trait = np.nonzero(seen)
    missed = (values - effects - species.mean)[seen]
    alike, pairs = _alike([*places, (HOME, None)]), np.ix_(trait, trait)
    shared = species.covariance[pairs] + alike[np.ix_(study, study)] * of_country[pairs]
    is_same = study[:, None] == study
    variances = model.kind_variances[[KINDS.index(kind) for kind in studies["kind"]]]
    plain_inverse = precisions(of_study, seen.astype(float))[study[:, None], trait[:, None], trait] * is_same
    trust = np.ones(count)
    for _ in range(_ROUNDS):
        noise = of_study[pairs] * is_same * (variances / trust)[study]
        inverse = np.linalg.inv(shared + noise)
        error = noise @ inverse @ missed
        expected = np.outer(error, error) + noise - noise @ inverse @ noise
        trust = t_weights(
            np.bincount(study, (plain_inverse * expected).sum(axis=1)) / variances, seen.sum(axis=1)
        )
    # The weights are only a t's best guess at each error's scale, and would make the studies look too sure.
    inverse = np.linalg.inv(shared + _T_AS_NORMAL * noise)
    link = species.covariance[:, trait] + alike[-1, study] * of_country[:, trait]
    gain = link @ inverse
    influence = np.full(values.shape, np.nan)
    influence[study, trait] = gain[trait, np.arange(len(trait))]
    return Prediction(Normal(prior.mean + gain @ missed, prior.covariance - gain @ link.T), influence, trust)


def _alike(places: Sequence[tuple[str | None, str | None]]) -> Floats:
    """The share of a country's variance that each two studies have in common."""
    spots = np.array([HOME if tier == HOME else name or f"#{at}" for at, (tier, name) in enumerate(places)])
    regions = np.where([tier not in (DISTANT, None) for tier, _ in places], HOME, spots)
    alike: Floats = _REGIONAL * (regions[:, None] == regions) + (1 - _REGIONAL) * (spots[:, None] == spots)
    return alike
