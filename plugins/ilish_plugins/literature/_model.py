"""Learns from all the loaded species how far taxa, countries and studies differ."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import polars as pl

from ilish import Floats
from ilish_plugins.literature import _beliefs
from ilish_plugins.literature._beliefs import FREEDOM, KINDS, PRIOR_WEIGHT, TRAITS
from ilish_plugins.literature._taxonomy import RANKS, Lineage
from ilish_plugins.literature._tree import (
    Evidence,
    Indices,
    Level,
    Normal,
    better_step,
    sweep,
    times,
    updated,
)

_MOST_ROUNDS, _SETTLED = 40, 0.01  # the change in any log variance at which to stop
_DAMPING = 0.7  # all countries move at once, and would overshoot
_NONE = np.zeros(len(TRAITS))


@dataclass(frozen=True)
class Country:
    """What its waters do to every species. `open` is the share of that which its studies leave unknown."""

    effect: Floats
    open: Floats
    species: int


@dataclass(frozen=True)
class Model:
    """`steps` are the covariances of `_beliefs.LEVELS`. `nodes` finds a taxon's place in its level."""

    root: Normal
    steps: Sequence[Floats]
    kind_variances: Floats
    countries: Mapping[str, Country]
    levels: Sequence[Level] = ()
    nodes: Sequence[Mapping[str, int]] = ()

    def from_relatives(self, lineage: Lineage) -> Normal:
        """A species' mean, from all but its own studies."""
        belief, names = self.root, _filled(lineage)
        around = _summed(self.levels[0].sent) if self.levels else None
        for depth in range(len(RANKS)):
            place = self.nodes[depth].get("|".join(names[: depth + 1])) if self.nodes else None
            if around is not None:
                if place is not None:
                    around = Evidence(
                        *(a - b[place] for a, b in zip(around, self.levels[depth].sent, strict=True))
                    )
                belief = updated(belief, around)
            belief = Normal(belief.mean, belief.covariance + self.steps[depth])
            around = None if place is None else Evidence(*(part[place] for part in self.levels[depth].own))
        return belief

    def effect(self, country: str | None) -> Floats:
        return self.countries[country].effect if country and country in self.countries else _NONE

    def effect_at(self, home: Sequence[str], nearby: Sequence[str]) -> Floats:
        """What the home countries' studies leave unknown is taken from their neighbours'."""
        own, near = (
            [self.countries[name] for name in names if name in self.countries] for names in (home, nearby)
        )
        around = np.average([c.effect for c in near], 0, [c.species for c in near]) if near else _NONE
        effects = [country.effect + country.open @ around for country in own]
        return np.average(effects, 0, [country.species for country in own]) if own else around


def _summed(evidence: Evidence) -> Evidence:
    return Evidence(evidence.precision.sum(axis=0), evidence.shift.sum(axis=0))


def _filled(lineage: Lineage) -> list[str]:
    """A rank that is not known is one that no other taxon shares."""
    family = lineage.family or lineage.genus
    return [lineage.order or family, family, lineage.genus, lineage.species]


def precisions(covariance: Floats, seen: Floats) -> Floats:
    """For each row, the inverse covariance of the traits that it has, and zero for the others."""
    patterns, index = np.unique(seen @ 2 ** np.arange(seen.shape[1]), return_index=True)
    both = seen[index, :, None] * seen[index, None, :]
    inverses = np.linalg.inv(covariance * both + np.eye(len(covariance)) * (1 - both)) * both
    found: Floats = inverses[np.searchsorted(patterns, seen @ 2 ** np.arange(seen.shape[1]))]
    return found


def t_weights(distances: Floats, traits: Floats) -> Floats:
    """A Student t error is a normal one whose precision is this, given its expected squared distance."""
    return (FREEDOM + traits) / (FREEDOM + distances)


def fit_model(observed: pl.DataFrame, measure: str) -> Model:
    """`observed` has the columns of `observations` and of a `Lineage`."""
    root, steps = Normal(_beliefs.root_mean(measure), _beliefs.ROOT_COVARIANCE), list(_beliefs.LEVELS)
    variances = _beliefs.KIND_VARIANCES
    if observed.is_empty():
        return Model(root, steps, variances, {})
    observed, parents, nodes = _nested(observed)
    values = observed.select(TRAITS).to_numpy()
    seen, values = np.isfinite(values).astype(float), np.nan_to_num(values)
    kinds = observed["kind"].replace_strict(KINDS, range(len(KINDS))).to_numpy()
    names, country = np.unique(observed["country"].fill_null("").to_numpy().astype(str), return_inverse=True)
    country_of_node = country[np.flatnonzero(np.diff(parents[-1], prepend=-1))]
    effects, weights, traits = np.zeros((len(names), len(TRAITS))), np.ones(len(values)), seen.sum(axis=1)
    for _ in range(_MOST_ROUNDS):
        inverse, own = precisions(steps[-1], seen), values - effects[country]
        precision = inverse * (weights / variances[kinds])[:, None, None]
        levels = sweep(Evidence(precision, times(precision, own)), parents, steps, root)
        scores = [level.score() for level in levels]
        missed = own - levels[-1].parent.mean
        distances = (missed * times(inverse, missed)).sum(1) + (inverse * levels[-1].parent.covariance).sum(
            (1, 2)
        )
        variances = _kind_variances(kinds, weights * distances, traits)
        # A study's covariance is the level's over its weight, so its score counts by that.
        scale = variances[kinds] / weights
        scores[-1] = scores[-1][0] * np.sqrt(scale)[:, None], scores[-1][1] * scale[:, None, None]
        weights = t_weights(distances / variances[kinds], traits)
        effects, unknown = _country_effects(effects, country_of_node, *scores[-2])
        effects[names == ""] = 0.0
        before = np.array([np.diag(step) for step in steps])
        steps = [
            better_step(step, *score, prior, PRIOR_WEIGHT)
            for step, score, prior in zip(steps, scores, _beliefs.LEVELS, strict=True)
        ]
        if np.abs(np.log(np.array([np.diag(step) for step in steps]) / before)).max() < _SETTLED:
            break
    counts = np.bincount(country_of_node).tolist()
    countries = dict(zip(names.tolist(), map(Country, effects, unknown, counts), strict=True))
    return Model(root, steps, variances, countries, levels[: len(RANKS)], nodes)


def _nested(observed: pl.DataFrame) -> tuple[pl.DataFrame, list[Indices], list[dict[str, int]]]:
    """The rows in the order of the tree, each node's parent level by level, and the taxa's places."""
    family = pl.coalesce("family", "genus")
    observed = observed.with_columns(
        family=family,
        order=pl.coalesce("order", family),
        place=pl.coalesce("country", "#" + pl.int_range(pl.len()).cast(pl.String)),
    ).sort(*RANKS, "place", maintain_order=True)
    path = (*RANKS, "place")
    above, parents, nodes = np.zeros(observed.height, np.int64), [], []
    for depth in range(len(path)):
        names = observed.select(pl.concat_str(path[: depth + 1], separator="|")).to_series()
        index = names.rle_id().to_numpy().astype(np.int64)
        starts = np.flatnonzero(np.diff(index, prepend=-1))
        parents.append(above[starts])
        nodes.append({name: place for place, name in enumerate(names.gather(starts))})
        above = index
    return observed, [*parents, above], nodes[: len(RANKS)]


def _kind_variances(kinds: Indices, distances: Floats, traits: Floats) -> Floats:
    """No kind of study is trusted above a plain one."""
    total, count = (np.bincount(kinds, values, len(KINDS)) for values in (distances, traits))
    found = (total + PRIOR_WEIGHT * _beliefs.KIND_VARIANCES) / (count + PRIOR_WEIGHT)
    relative: Floats = np.maximum(found / found[0], 1.0)
    return relative


def _country_effects(
    effects: Floats, country: Indices, gradient: Floats, information: Floats
) -> tuple[Floats, Floats]:
    """A Newton step for what each country does to all its species, such as warm water's faster growth."""
    prior = np.linalg.inv(_beliefs.COUNTRY)
    order = np.argsort(country, kind="stable")
    summed = Evidence(information[order], gradient[order]).by_parent(country[order])
    covariance = np.linalg.inv(summed.precision + prior)
    return effects + _DAMPING * times(covariance, summed.shift - effects @ prior), covariance @ prior
