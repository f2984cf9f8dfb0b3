"""Values for unsampled cells, and how their errors go together.

Within a gear, ln value = level + area + year + month of the year + month + cell. The effects are random, so
one that no sample shows is 0 with its whole spread as error, and every cell that shares it errs alike. The
fit is penalised quasi-likelihood with a constant CV, which keeps zeros and means.
"""

from dataclasses import dataclass

import numpy as np
import polars as pl
from scipy.sparse import csr_array

from ilish import Floats
from ilish_plugins.raising._ratios import Places, Ratios

_PRIOR_SD = np.array([0.5, 0.3, 0.4, 0.25, 0.25])  # area, year, month of the year, month, cell
_PRIOR_LEVELS = 2.0  # each spread is estimated as if this many levels had shown the prior's
_MOST_VARIANCE = 1.0  # months with no catch at all would drive it without bound
_ROUNDS, _STEPS, _DAMPING = 5, 5, 0.7
_OTHER_GEAR_SD = 1.5  # times `spread`: the CV of a value that is taken from other gears


@dataclass(frozen=True)
class Loan:
    """One gear's model, from the cells `lenders` to the cells `borrowers`."""

    lenders: Places
    borrowers: Places
    fitted: Floats  # of the lenders
    predicted: Floats
    weight: Floats
    design: tuple[csr_array, csr_array]  # of the lenders, and of the borrowers
    covariance: Floats  # of the effects
    precision: Floats  # of their priors
    cell_sd: float

    def passed_on(self, gain: Floats) -> tuple[Floats, Floats]:
        """Given totals' gains from the borrowers: their gains from the lenders, and their model errors."""
        relative = gain * self.predicted
        effects = (relative @ self.design[1]) @ self.covariance
        through = (effects @ self.design[0].T) * self.weight
        errors = [through * self.cell_sd, relative * self.cell_sd, effects * np.sqrt(self.precision)]
        return through / self.fitted, np.hstack(errors)


@dataclass(frozen=True)
class Spread:
    """The errors of some totals."""

    by_day: Floats  # totals by days: each day's part
    rest: Floats  # the covariance beyond that
    by_cell: Floats  # totals by cells: the variance from each one's sample
    model: Floats  # the variance from borrowing


@dataclass(frozen=True)
class Filled:
    """A value for every cell."""

    value: Floats
    ratios: Ratios
    loans: list[Loan]
    guesses: list[tuple[Places, float]]  # the cells of each gear that has no sample, and their CV

    @property
    def is_borrowed(self) -> pl.Series:
        return pl.Series(np.isnan(self.ratios.value))

    def spread(self, gain: Floats, is_joint: bool) -> Spread:
        """`gain` is totals by cells: how much each total rises with each cell's value."""
        own, model = gain.copy(), [np.zeros((len(gain), 0))]
        for loan in self.loans:
            through, errors = loan.passed_on(gain[:, loan.borrowers])
            own[:, loan.lenders] += through
            model.append(errors)
        model += [(gain[:, at] @ self.value[at])[:, None] * cv for at, cv in self.guesses]
        errors = np.hstack(model)
        borrowing = products(errors, errors, is_joint)
        rest = products(own * self.ratios.rest, own, is_joint) + borrowing
        return Spread(own @ self.ratios.by_day, rest, own**2 * self.ratios.variance, np.diag(borrowing))


def products(one: Floats, other: Floats, is_joint: bool) -> Floats:
    """Of every pair of rows, or, which is far quicker, of each row with its like alone."""
    return one @ other.T if is_joint else np.diag(np.einsum("ij,ij->i", one, other))


def fill(ratios: Ratios, cells: pl.DataFrame, known: dict[str, float], spread: float) -> Filled:
    """`known` gives the value of gears that need no sample. `spread` scales the effects' prior sds."""
    value, loans, unsampled = ratios.value.copy(), [], []
    for (gear,), part in cells.partition_by("gear", as_dict=True).items():
        at = part["cell"].to_numpy().astype(np.int64)
        if not (is_blank := np.isnan(value[at])).any():
            continue
        if is_blank.all() and gear not in known:
            unsampled.append(at)
        elif is_blank.all() or not value[at][~is_blank].any():
            value[at] = known.get(str(gear), 0.0) if is_blank.all() else 0.0
        else:
            loans.append(loan := _lend(part, ratios, spread))
            value[loan.borrowers] = loan.predicted
    if unsampled:
        weight = pl.col("boat_days").filter(pl.col("value").is_not_nan())
        mean = (pl.col("value") * pl.col("boat_days")).drop_nans().sum() / weight.sum()
        usual = mean.over("area", "year", "month").fill_nan(mean.over("year", "month")).fill_nan(mean)
        value = cells.with_columns(value=value).select(pl.col("value").fill_nan(usual))["value"].to_numpy()
    return Filled(value, ratios, loans, [(at, _OTHER_GEAR_SD * spread) for at in unsampled])


def _lend(cells: pl.DataFrame, ratios: Ratios, spread: float) -> Loan:
    at = cells["cell"].to_numpy().astype(np.int64)
    factors = [pl.col("area"), pl.col("year"), pl.col("month"), pl.col("year") * 12 + pl.col("month")]
    codes = cells.select((each.rank("dense") - 1).alias(str(n)) for n, each in enumerate(factors)).to_numpy()
    sizes = codes.max(axis=0).astype(np.int64) + 1
    places = np.column_stack([np.zeros(at.size, np.int64), codes + 1 + np.cumsum(sizes) - sizes])
    factor = np.repeat(np.arange(sizes.size), sizes)
    starts = np.arange(at.size + 1) * places.shape[1]
    whole = csr_array((np.ones(places.size), places.ravel(), starts), shape=(at.size, 1 + factor.size))
    is_blank = np.isnan(ratios.value[at])
    lenders, design, own = at[~is_blank], whole[~is_blank], places[~is_blank]
    observed, sampling_cv2 = ratios.value[lenders], ratios.pooled_cv2[lenders]

    prior = (spread * _PRIOR_SD) ** 2
    variance, effects = prior, np.append(np.log(observed.mean()), np.zeros(factor.size))
    pairs = (own[:, :, None] * effects.size + own[:, None, :]).reshape(len(own), -1)
    for _ in range(_ROUNDS):
        cell_variance = variance[-1]
        weight, precision = 1 / (cell_variance + sampling_cv2), np.append(0.0, 1 / variance[factor])
        sums = np.bincount(pairs.ravel(), np.repeat(weight, pairs.shape[1]), effects.size**2)
        covariance = _inverse(np.add(sums.reshape(effects.size, -1), np.diag(precision)), sizes[-1])
        for _ in range(_STEPS):
            pull = weight * (observed / np.exp(design @ effects) - 1)
            step = covariance @ (pull @ design - precision * effects)
            effects = effects + _DAMPING * step / max(1.0, np.abs(step).max())
        fitted = np.exp(design @ effects)
        # MacKay's update: each spread is its effects' sum of squares over the number of them that was learnt.
        cell_effects = cell_variance * weight * (observed / fitted - 1)
        leverage = weight * covariance.ravel()[pairs].sum(axis=1)
        squares = np.append(np.bincount(factor, effects[1:] ** 2), cell_effects @ cell_effects)
        learnt = np.bincount(factor, 1 - (np.diag(covariance) * precision)[1:])
        learnt = np.append(learnt, cell_variance * weight @ (1 - leverage))
        variance = (squares + _PRIOR_LEVELS * prior) / (learnt + _PRIOR_LEVELS)
        variance = np.minimum(variance, _MOST_VARIANCE)
    predicted = np.exp(whole[is_blank] @ effects)
    designs = (design, whole[is_blank])
    return Loan(
        lenders, at[is_blank], fitted, predicted, weight, designs, covariance, precision, cell_variance**0.5
    )


def _inverse(matrix: Floats, months: int) -> Floats:
    """By Schur's complement. The last block, which is most of the matrix, is diagonal."""
    cross, diagonal = matrix[:-months, -months:], np.diag(matrix)[-months:]
    scaled = cross / diagonal
    joined = np.hstack([np.eye(len(cross)), -scaled])
    inverse: Floats = joined.T @ np.linalg.solve(matrix[:-months, :-months] - scaled @ cross.T, joined)
    inverse[-months:, -months:] += np.diag(1 / diagonal)
    return inverse
