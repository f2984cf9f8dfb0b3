"""The measures of a set of calls. docs/scoring.md says what each means."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ilish import Floats, Status
from ilish_services.validation._calls import BANDS, Call
from ilish_services.validation._resampling import Flags, Measure, Resampler

EVENTS = BANDS[:2]
_SURE = 0.9 - 1e-9  # so that 1 - 0.1 counts, however it rounds
_CHANCE_EDGES = (1 - _SURE, 0.3, 0.5, 0.7, _SURE)


@dataclass(frozen=True)
class Measures:
    answered: Measure
    right: Measure
    guess_band: Status | None
    guess: Measure
    gain: Measure
    too_hopeful: Measure
    too_gloomy: Measure
    depleted_called_healthy: Measure
    rank_correlation: Measure
    bias: Measure
    in_80: Measure
    in_95: Measure
    width_80: Measure
    brier_skill: Measure
    brier_skill_limit: Measure
    brier_skill_target: Measure
    sure_calls: Measure
    sure_bands: Measure


@dataclass(frozen=True)
class ChanceBin:
    """The calls that gave an event much the same chance."""

    event: Status
    stated: float  # their mean
    happened: Measure


class Tally:
    """A call, or None, for each stock."""

    def __init__(self, calls: Sequence[Call | None], species: Sequence[str]) -> None:
        self._calls, self._sample = calls, Resampler(species)
        self._answered = np.array([call is not None for call in calls])
        self._band = np.array([BANDS.index(call.status) if call else -1 for call in calls])
        self._true_band = np.array([BANDS.index(call.true_status) if call else -1 for call in calls])
        self._chances = np.array([self._column("p_below_limit"), self._column("p_below_target")])
        self._outcomes = np.array([self._true_band < 1, self._true_band < 2])

    def measures(self) -> Measures:
        sample, answered, band, true_band = self._sample, self._answered, self._band, self._true_band
        true, estimate = self._column("true"), self._column("estimate")
        chances, outcomes, stated = self._chances, self._outcomes, np.isfinite(self._chances[0])
        commonest = int(np.bincount(true_band[answered], minlength=1).argmax())
        right, guessed = band == true_band, true_band == commonest
        band_chances = np.diff(chances, axis=0, prepend=0, append=1)[band, np.arange(band.size)]
        return Measures(
            answered=sample.share(answered, np.ones_like(answered)),
            right=sample.share(right, answered),
            guess_band=BANDS[commonest] if answered.any() else None,
            guess=sample.share(guessed, answered),
            gain=sample.mean(right.astype(float) - guessed, answered),
            too_hopeful=sample.share(band > true_band, answered),
            too_gloomy=sample.share(band < true_band, answered),
            depleted_called_healthy=sample.share(band == 2, true_band == 0),
            rank_correlation=sample.rank_correlation(estimate, true, np.isfinite(estimate)),
            bias=self._median_ratio(estimate - true, true),
            in_80=self._coverage("q10", "q90"),
            in_95=self._coverage("q025", "q975"),
            width_80=self._median_ratio(self._column("q90"), self._column("q10")),
            brier_skill=sample.brier_skill(chances, outcomes, stated),
            brier_skill_limit=sample.brier_skill(chances[:1], outcomes[:1], stated),
            brier_skill_target=sample.brier_skill(chances[1:], outcomes[1:], stated),
            sure_calls=sample.share((chances > 0.5) == outcomes, np.maximum(chances, 1 - chances) >= _SURE),
            sure_bands=sample.share(right, band_chances >= _SURE),
        )

    def chance_bins(self) -> Iterator[ChanceBin]:
        for event, chances, outcomes in zip(EVENTS, self._chances, self._outcomes, strict=True):
            bins = np.digitize(chances, _CHANCE_EDGES)
            for number in np.unique(bins[np.isfinite(chances)]):
                among: Flags = np.isfinite(chances) & (bins == number)
                yield ChanceBin(event, float(chances[among].mean()), self._sample.share(outcomes, among))

    def _column(self, name: str) -> Floats:
        return np.array([getattr(call, name, None) for call in self._calls], dtype=float)

    def _coverage(self, low: str, high: str) -> Measure:
        """An upper end that is not finite is stored as None. It still holds whatever is above the lower."""
        lows, highs, true = self._column(low), self._column(high), self._column("true")
        return self._sample.share((lows <= true) & ~(true > highs), np.isfinite(lows))

    def _median_ratio(self, top: Floats, bottom: Floats) -> Measure:
        with np.errstate(divide="ignore", invalid="ignore"):
            ratios = top / bottom
        return self._sample.median(ratios, ~np.isnan(ratios))
