"""Values from published studies. They fill only gaps, and each follows the values that are already known."""

import math
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from ilish import Check, Floats, Result, Row, StockData
from ilish.life_history._estimates import GROUNDS, TABLE, offer, warnings_of
from ilish.life_history._parameter import Parameter, Parameters

JOINT = ("linf_cm", "growth_k", "l50_cm", "m")
LATEST_MEDIAN_MATURITY = 0.9  # of Linf

_LENGTHS = ("linf_cm", "l50_cm")
_SHARES = "length_shares"
_VAGUE_LOG_SD = 0.4  # of Linf: the stock's own lengths, poor as they are for this, then say more
_CONFLICT_SDS = 4.0


class Loan(NamedTuple):
    """In one type of length: each parameter's quantity and grounds, and those studied in this species."""

    quantities: Mapping[str, str]
    length_type: str
    grounds: Mapping[str, str]
    own: Collection[str]


def lend(loans: Iterable[Loan], shares: Mapping[str, float]) -> dict[str, list[Row]]:
    """The tables that offer a joint prior. `shares` are the other lengths over total length."""
    rows = [
        {**row, GROUNDS: loan.grounds[row["parameter"]], "of_this_species": row["parameter"] in loan.own}
        for loan in loans
        for row in offer(loan.quantities, loan.length_type)[TABLE]
    ]
    return {
        TABLE: rows,
        _SHARES: [{"length_type": kind, "share_of_total": share} for kind, share in shares.items()],
    }


@dataclass(frozen=True)
class Published:
    """A joint log-normal prior. `log_covariance` is of `joint`. With no `length_type` it has no lengths."""

    method: str
    length_type: str | None
    values: Mapping[str, float]
    rows: Mapping[str, Row]
    joint: tuple[str, ...]
    log_covariance: Floats
    checks: tuple[Check, ...]
    least_linf_cm: float | None = None

    def gives_size(self, found: Parameters) -> bool:
        """Whether Linf is narrow enough to use, once these values are known."""
        return "linf_cm" in self.joint and self._given("linf_cm", found)[2] <= _VAGUE_LOG_SD

    def conflict(self, given: Mapping[str, Parameter]) -> tuple[str, str] | None:
        """A loaded value too far from the prior to be of the same animal, and a sentence on it."""
        for at, name in enumerate(self.joint):
            limit = _CONFLICT_SDS * math.sqrt(self.log_covariance[at, at])
            if name in given and abs(math.log(given[name].value / self.values[name])) > limit:
                return name, (
                    f"the loaded {name} = {given[name].value:.4g} is far from the published "
                    f"{self.values[name]:.3g}. Check its unit, its length type and the species."
                )
        return None

    def above(self, least_cm: float) -> "Published | None":
        """The prior with the moments that it has once Linf is cut off below this. None if nothing is left."""
        sd = math.sqrt(self.log_covariance[0, 0])
        if (cut := math.log(least_cm / self.values["linf_cm"]) / sd) > _CONFLICT_SDS:
            return None
        shift = math.sqrt(2 / math.pi) * math.exp(-(cut**2) / 2) / math.erfc(cut / math.sqrt(2))
        along = self.log_covariance[0] / sd
        moved = {
            name: self.values[name] * math.exp(shift * step)
            for name, step in zip(self.joint, along, strict=True)
        }
        covariance = self.log_covariance - shift * (shift - cut) * np.outer(along, along)
        return replace(
            self, values={**self.values, **moved}, log_covariance=covariance, least_linf_cm=least_cm
        )

    def fill(self, found: Parameters, *names: str) -> None:
        """Add those that are not known, each given those that are."""
        for name in names:
            if name in self.joint and name not in found:
                found[name] = self._conditional(name, found)
            elif name in self.values and name not in found:
                found[name] = self._parameter(name, self.values[name])

    def _given(self, name: str, found: Parameters) -> tuple[tuple[str, ...], Floats, float]:
        """The known values that bear on one, the slopes of its log on theirs, and the log sd that is left."""
        basis = tuple(
            other
            for other in self.joint
            if other in found and (other == "linf_cm" or not found[other].guessed)
        )
        at, others = self.joint.index(name), [self.joint.index(other) for other in basis]
        shared = self.log_covariance[others, at]
        slopes = np.linalg.solve(self.log_covariance[np.ix_(others, others)], shared).astype(float)
        return basis, slopes, math.sqrt(max(self.log_covariance[at, at] - slopes @ shared, 0.0))

    def _conditional(self, name: str, found: Parameters) -> Parameter:
        basis, slopes, log_sd = self._given(name, found)

        def rule(known: Mapping[str, Any]) -> Any:
            ratios = (
                (known[other] / self.values[other]) ** slope
                for other, slope in zip(basis, slopes, strict=True)
            )
            value = self.values[name] * math.prod(ratios)
            if name == "l50_cm" and "linf_cm" in known:
                return np.minimum(value, LATEST_MEDIAN_MATURITY * known["linf_cm"])
            if name == "linf_cm" and "l50_cm" in known:
                return np.maximum(value, known["l50_cm"] / LATEST_MEDIAN_MATURITY)
            return value

        value = float(rule({other: item.value for other, item in found.items()}))
        local = " and ".join(other for other in basis if found[other].origin != "borrowed")
        note = f"; given this stock's {local}" if local else ""
        if name == "linf_cm" and self.least_linf_cm:
            note += f"; above {self.least_linf_cm:.3g} cm, as the samples show"
        return self._parameter(name, value, note, basis=basis, log_sd=log_sd, rule=rule)

    def _parameter(self, name: str, value: float, note: str = "", **how: Any) -> Parameter:
        row = self.rows[name]
        source = f"{self.method}: {row[GROUNDS]}{note}"
        return Parameter(
            value, "borrowed", source, _of_relatives=not row["of_this_species"], checks=self.checks, **how
        )


def published(data: StockData, length_type: str | None) -> Published | None:
    """What an upstream result lends, in this type of length, or else in the one that it puts first."""
    for method, result in sorted(data.upstream.items()):
        if rows := [row for row in result.tables.get(TABLE, []) if GROUNDS in row]:
            return _in_type(method, result, rows, length_type or rows[0]["length_type"])
    return None


def _in_type(method: str, result: Result, rows: list[Row], wanted: str) -> Published:
    shares = {row["length_type"]: row["share_of_total"] for row in result.tables.get(_SHARES, [])}
    types = [row["length_type"] for row in rows]
    share, length_type = 1.0, wanted
    if wanted not in types:
        share, length_type = (
            (shares[wanted], "total") if wanted in shares and "total" in types else (0.0, types[0])
        )
    own = {row["parameter"]: row for row in rows if row["length_type"] == length_type}
    if not share:
        own = {name: row for name, row in own.items() if name in ("growth_k", "m")}
    values = {name: float(result.quantities[row["quantity"]].estimate or 0.0) for name, row in own.items()}
    values |= {name: values[name] * share for name in _LENGTHS if name in values}
    if "lw_a" in values:
        values["lw_a"] /= share ** values["lw_b"]
    joint = tuple(name for name in JOINT if name in own)
    logs = [np.log(result.draws[own[name]["quantity"]]) for name in joint]
    covariance = np.atleast_2d(np.cov(logs)) if joint else np.zeros((0, 0))
    return Published(
        method, wanted if share else None, values, own, joint, covariance, warnings_of(method, result)
    )
