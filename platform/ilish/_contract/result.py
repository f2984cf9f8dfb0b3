"""What a fit returns. Pages are drawn from these types alone."""

import math
from collections.abc import Mapping
from typing import Any, Literal, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from pydantic import Field, field_validator, model_validator
from pydantic_core import from_json

from ilish._contract.advice import Advice, Lever, Tested
from ilish._contract.part import Part

Floats = NDArray[np.float64]
Verdict = Literal["pass", "warn", "fail"]
Status = Literal["below_limit", "below_target", "healthy", "unknown"]
Row = dict[str, Any]

_QUANTILES = {"q025": 0.025, "q10": 0.1, "median": 0.5, "q90": 0.9, "q975": 0.975}


def jsonable(value: Any) -> Any:
    """Plain JSON values, with None for a number that is not finite."""
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    if isinstance(value, str | int) or value is None:
        return value
    if isinstance(value, Mapping):
        return {str(key): jsonable(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [jsonable(item) for item in value]
    if isinstance(value, np.ndarray | np.generic):
        return jsonable(value.tolist())
    if hasattr(value, "isoformat"):
        return value.isoformat()
    raise TypeError(f"a result cannot hold a {type(value).__name__}")


class Quantity(Part):
    """A number with whichever statistics the method has. q10 to q90 is the 80% interval."""

    estimate: float | None
    mean: float | None = None
    median: float | None = None
    sd: float | None = None
    q025: float | None = None
    q10: float | None = None
    q90: float | None = None
    q975: float | None = None

    @classmethod
    def from_draws(cls, draws: ArrayLike, estimate: float | None = None) -> Self:
        """Summarise draws. The estimate defaults to their median.

        Infinite draws keep their rank, so a statistic that they reach is not finite either.
        """
        values = np.asarray(draws, dtype=np.float64)
        points = np.quantile(values, list(_QUANTILES.values()), method="nearest")
        stats = dict(zip(_QUANTILES, points.tolist(), strict=True))
        finite = bool(np.isfinite(values).all())
        return cls(
            estimate=stats["median"] if estimate is None else estimate,
            mean=float(values.mean()) if finite else None,
            sd=float(values.std(ddof=1)) if finite and values.size > 1 else None,
            **stats,
        )


class Check(Part):
    """One test of a fit. A failed check withholds the status; `lowers_grade` makes it a concern."""

    name: str
    verdict: Verdict
    message: str
    lowers_grade: bool = False


class Chart(Part):
    """A Vega-Lite specification with its data inline."""

    title: str
    spec: dict[str, Any]
    caption: str = ""


class Finding(Part):
    """What a fit says about status: where the quantity `indicator` lies against two thresholds.

    `model_error` is how far such fits miss the truth beyond their own intervals: an sd of
    ln (SPR / (1.3 - SPR)), or of the log of any other indicator. Without it the stock's answer takes a
    measured or a cautious one.
    """

    indicator: str
    limit: float
    target: float
    p_below_limit: float = Field(ge=0, le=1)
    p_below_target: float = Field(ge=0, le=1)
    first_year: int
    last_year: int
    model_error: float | None = Field(default=None, ge=0, allow_inf_nan=False)

    @classmethod
    def from_draws(
        cls,
        indicator: str,
        draws: ArrayLike,
        *,
        limit: float,
        target: float,
        years: tuple[int, int],
        model_error: float | None = None,
    ) -> Self:
        values = np.asarray(draws, dtype=np.float64)
        if np.isnan(values).any():
            raise ValueError(f"some draws of {indicator} are not numbers")  # they would count as healthy
        return cls(
            indicator=indicator,
            limit=limit,
            target=target,
            p_below_limit=float(np.mean(values < limit)),
            p_below_target=float(np.mean(values < target)),
            first_year=years[0],
            last_year=years[1],
            model_error=model_error,
        )


def status_of(finding: Finding | None) -> Status:
    return "unknown" if finding is None else band_of(finding.p_below_limit, finding.p_below_target)


def band_of(p_below_limit: float, p_below_target: float) -> Status:
    """The band that holds the median: a threshold is passed when the odds are even or worse."""
    if p_below_limit >= 0.5:
        return "below_limit"
    return "below_target" if p_below_target >= 0.5 else "healthy"


class Scenario(Part):
    """A standing sensitivity run. With a `fault` it was refused or failed a check, and has no finding."""

    quantities: dict[str, Quantity] = {}
    finding: Finding | None = None
    fault: str = ""


class Result(Part):
    """The outcome of one fit. It is published, so it must name no vessel or trip."""

    quantities: dict[str, Quantity] = {}
    labels: dict[str, str] = {}  # the quantities' names on a page, with their units
    headline: list[str] = []  # the few quantities by which scenarios and nights are compared
    finding: Finding | None = None
    other_findings: list[Finding] = []  # of a method that answers both questions
    checks: list[Check] = []
    diagnostics: dict[str, float | None] = {}
    series: dict[str, list[Row]] = {}
    tables: dict[str, list[Row]] = {}
    charts: list[Chart] = []
    scenarios: dict[str, Scenario] = {}  # filled in by the platform
    advice: list[Advice] = []
    tested: Tested | None = None
    levers: list[Lever] = []
    responses: list[Row] = []  # each effort lever at a ladder of positions, filled in by the platform
    model: dict[str, Any] = {}  # whatever `Method.what_if` needs beside the draws
    draws: dict[str, Floats] = Field(default={}, exclude=True)

    @field_validator("draws", mode="before")
    @classmethod
    def _as_arrays(cls, draws: Mapping[str, ArrayLike]) -> dict[str, Floats]:
        return {name: np.asarray(values, dtype=np.float64) for name, values in draws.items()}

    @model_validator(mode="after")
    def _indicator_is_reported(self) -> Self:
        for finding in self.findings:
            if finding.indicator not in self.quantities:
                raise ValueError(f"the finding's indicator '{finding.indicator}' is not among the quantities")
        if absent := set(self.headline).difference(self.quantities):
            raise ValueError(f"the headline names {sorted(absent)}, which are not among the quantities")
        return self

    def extended(self, **more: Any) -> "Result":
        """A copy with more in it: lists are appended to, mappings updated, and anything else replaced."""
        fields = dict(self)
        for name, value in more.items():
            if isinstance(fields.get(name), list):
                value = [*fields[name], *value]
            elif isinstance(fields.get(name), dict):
                value = {**fields[name], **value}
            fields[name] = value
        return Result(**fields)

    @property
    def findings(self) -> list[Finding]:
        return [self.finding, *self.other_findings] if self.finding else []

    @property
    def failures(self) -> list[Check]:
        return [check for check in self.checks if check.verdict == "fail"]

    def to_json(self) -> dict[str, Any]:
        """Everything but the draws. A quantity lists only the statistics that it was given."""
        whole = self.model_dump_json(exclude={"quantities"}, fallback=jsonable)
        quantities = {name: item.model_dump(exclude_unset=True) for name, item in self.quantities.items()}
        return {"quantities": jsonable(quantities), **from_json(whole)}
