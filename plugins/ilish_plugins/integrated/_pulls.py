"""Which way each source of data pulls the answer.

Giving a source's log likelihood a little more weight moves the mean of any quantity by their posterior
covariance (Giordano, Broderick and Jordan 2018). So one posterior tells of every source, with no refit.
"""

from collections.abc import Iterator

import numpy as np

from ilish import Check, Floats, Row
from ilish_plugins.integrated._model import Model
from ilish_plugins.integrated._posterior import Posterior

_STRONG_SDS = 0.5


def pulls(posterior: Posterior) -> list[Row]:
    """In posterior sds for each whole weight of the source. Above 0 it pulls towards a healthier stock."""
    model, draws = posterior.model, posterior.draws
    whole = _log_densities(model, posterior.thetas)
    answers = {"spr_pull": draws.spr[:, -1], "b_bmsy_pull": draws.b_bmsy[:, -1]}
    rows = []
    for source, without in _without_each(model):
        own = whole - _log_densities(without, posterior.thetas)
        rows.append({"source": source} | {name: _pull(own, values) for name, values in answers.items()})
    return rows


def conflict_check(table: list[Row]) -> Check:
    """By B/Bmsy, which lengths and indices both speak to."""
    up, down = (
        ", ".join(row["source"] for row in table if sign * row["b_bmsy_pull"] > _STRONG_SDS)
        for sign in (1, -1)
    )
    parts = [f"towards a {way} stock: {names}" for way, names in (("larger", up), ("smaller", down)) if names]
    message = f"Pulling {'; and '.join(parts)}." if parts else "No one source of data pulls the answer far."
    if up and down:
        message = f"The data conflict. {message} Check that each stands for the whole stock."
        return Check(name="data_conflict", verdict="warn", message=message, lowers_grade=True)
    return Check(name="data_conflict", verdict="pass", message=message)


def _pull(log_likelihood: Floats, values: Floats) -> float:
    spread = values.std()
    return float(np.cov(log_likelihood, values)[0, 1] / spread) if spread > 1e-9 else 0.0


def _log_densities(model: Model, thetas: Floats) -> Floats:
    target = model.target
    return np.array([target(theta)[0] for theta in thetas])


def _without_each(model: Model) -> Iterator[tuple[str, Model]]:
    for place, gear in enumerate(model.inputs.gears):
        yield f"lengths of {gear.name}", model.without(gears=[place])
    for place, index in enumerate(model.inputs.indices):
        yield f"index {index.name}", model.without(indices=[place])
