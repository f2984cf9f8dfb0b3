"""The result: the prior that other methods take, and the studies behind it."""

import math
from dataclasses import dataclass

import numpy as np
import polars as pl

from ilish import Floats, Quantity, Result, Row
from ilish.life_history._borrowed import LATEST_MEDIAN_MATURITY, Loan, lend
from ilish.life_history._resilience import FEW_YOUNG
from ilish_plugins.literature._beliefs import TRAITS
from ilish_plugins.literature._charts import growth_chart
from ilish_plugins.literature._checks import checks
from ilish_plugins.literature._inputs import Case, Inputs
from ilish_plugins.literature._observations import STUDIED
from ilish_plugins.literature._prediction import Prediction, predict
from ilish_plugins.literature._waters import country_named
from ilish_plugins.literature._weight import weight_curve

_DRAWS = 1000
_LATEST_MATURITY = 0.98  # of Linf
_WITH_FEW_YOUNG = ("Elasmobranchii", "Holocephali", "Chondrichthyes", "Mammalia", "Reptilia", "Aves")
_LABELS = {
    "linf_cm": "Asymptotic length ({}, cm)",
    "growth_k": "Growth rate K (per year)",
    "l50_cm": "Length at maturity ({}, cm)",
    "m": "Natural mortality M (per year)",
    "lw_a": "a of weight = a L^b (g, {} in cm)",
    "lw_b": "b of weight = a L^b",
}
_LEVELS = ("orders", "families", "genera", "species", "countries", "studies")
_AS_PUBLISHED = (
    "source", "country", "locality", "waters", "sex", "length_type", "linf_cm", "growth_k", "t0", "l50_cm",
    "age_maturity", "m", "max_length_cm", "max_age", "lw_a", "lw_b", "doubt",
)  # fmt: skip


@dataclass(frozen=True)
class _Prior:
    """In one type of length, by the names of a life history."""

    values: dict[str, float]
    draws: dict[str, Floats]
    grounds: dict[str, str]


def predicted(inputs: Inputs, case: Case) -> Prediction:
    places = inputs.settings.home_waters, inputs.settings.nearby_waters
    home, nearby = (list(dict.fromkeys(map(country_named, names))) for names in places)
    return predict(case.pool.model, inputs.lineage, case.studies, home, nearby)


def report(inputs: Inputs, seed: int) -> Result:
    predictions = [predicted(inputs, case) for case in inputs.cases]
    quantities, labels, draws, lent = {}, {}, {}, list[Loan]()
    for case, prediction in zip(inputs.cases, predictions, strict=True):
        prior, measure = _prior(inputs, case, prediction, np.random.default_rng(seed)), case.pool.measure
        kind = measure.split()[0]  # samples do not tell a carapace's width from its length
        named = {name: name.removesuffix("_cm") + f"_{kind}" * bool(lent) for name in prior.values}
        for name, quantity in named.items():
            labels[quantity], value = _LABELS[name].format(case.pool.title), prior.values[name]
            if lent and "{}" not in _LABELS[name]:
                labels[quantity] += f", with {case.pool.title}"
            quantities[quantity] = Quantity(estimate=value)
            if name in prior.draws:
                draws[quantity] = prior.draws[name]
                quantities[quantity] = Quantity.from_draws(draws[quantity], value)
        own = {name for name in STUDIED if case.studies[name].count()}
        lent.append(Loan(named, kind, prior.grounds, own))
    case, prediction = inputs.cases[0], predictions[0]
    weighed = _weighed(case, prediction)
    return Result(
        quantities=quantities,
        labels=labels,
        headline=[name for name in ("linf", "growth_k", "l50", "m") if name in quantities],
        draws=draws,
        checks=checks(inputs, prediction),
        tables={
            "weights": _filled(weighed),
            "studies": _filled(inputs.rows.filter(pl.col("to_b").is_null()).select(_AS_PUBLISHED)),
            "spread": _spread(case),
            **lend(lent, inputs.shares),
        },
        model={FEW_YOUNG: inputs.lineage.class_name in _WITH_FEW_YOUNG},
        charts=growth_chart(weighed, draws, case.pool.title),
    )


def _prior(inputs: Inputs, case: Case, prediction: Prediction, rng: np.random.Generator) -> _Prior:
    """The draws have exactly the prediction's mean and covariance, so that no seed moves a prior."""
    names, grounds = list(case.grounds), dict(case.grounds)
    index = [TRAITS.index(name) for name in names]
    centre = dict(zip(names, np.exp(prediction.belief.mean[index]).tolist(), strict=True))
    noise = rng.standard_normal((len(names), _DRAWS // 2))
    noise = np.hstack([noise, -noise])
    white = np.linalg.solve(np.linalg.cholesky(np.atleast_2d(np.cov(noise))), noise)
    errors = np.exp(np.linalg.cholesky(prediction.belief.covariance[np.ix_(index, index)]) @ white)
    linf_cm = math.exp(prediction.belief.mean[0])
    if "l50_cm" in centre:
        centre["l50_cm"] = min(centre["l50_cm"], LATEST_MEDIAN_MATURITY * linf_cm)
    draws = {name: centre[name] * error for name, error in zip(names, errors, strict=True)}
    if {"l50_cm", "linf_cm"} <= draws.keys():
        draws["l50_cm"] = np.minimum(draws["l50_cm"], _LATEST_MATURITY * draws["linf_cm"])
    if curve := weight_curve(inputs, case.pool.measure, linf_cm):
        centre |= {"lw_a": curve.a, "lw_b": curve.b}
        grounds |= dict.fromkeys(("lw_a", "lw_b"), curve.grounds)
    return _Prior(centre, draws, grounds)


def _weighed(case: Case, prediction: Prediction) -> pl.DataFrame:
    """Each study as the model saw it. What its weights leave of 1 comes from relatives and other traits."""
    weights = {
        f"weight_{name.removesuffix('_cm')}": prediction.influence[:, at].round(3)
        for at, name in enumerate(STUDIED)
    }
    source = pl.col("paper").fill_null("the species' records")
    seen = case.studies.select(
        source.alias("source"), "country", "waters", "kind", pl.col(*TRAITS).exp().round_sig_figs(4)
    )
    return seen.with_columns(pl.Series(name, values).fill_nan(None) for name, values in weights.items())


def _filled(rows: pl.DataFrame) -> list[Row]:
    return rows.select(column.name for column in rows if column.count()).to_dicts()


def _spread(case: Case) -> list[Row]:
    """The sd of each trait's log at each level, as the loaded species show it."""
    return [
        {"between": level, **dict(zip(STUDIED, np.sqrt(np.diag(step)).round(3).tolist(), strict=False))}
        for level, step in zip(_LEVELS, case.pool.model.steps, strict=True)
    ]
