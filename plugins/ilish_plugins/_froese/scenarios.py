"""Standing sensitivity runs, which each move one prior range."""

from typing import TypeVar

from ilish_plugins._froese.priors import Priors
from ilish_plugins._froese.settings import CmsySettings, Range

S = TypeVar("S", bound=CmsySettings)


def moved_ranges(priors: Priors, settings: S) -> dict[str, S]:
    """The middle range is pinned, since its default rule would otherwise follow the start."""
    pinned = {"mid_year": priors.mid_year, "mid_b_k": priors.mid_b_k}
    changes = {
        "Lower r": {"r_range": _times(priors.r_range, 0.5)},
        "Lower start": {"start_b_k": _times(priors.start_b_k, 0.6)},
        "Lower end": {"end_b_k": _times(priors.end_b_k, 0.6)},
        "Higher end": {"end_b_k": _nearer_full(priors.end_b_k)},
    }
    return {name: settings.model_copy(update=pinned | change) for name, change in changes.items()}


def _times(ends: Range, factor: float) -> Range:
    return factor * ends[0], factor * ends[1]


def _nearer_full(ends: Range) -> Range:
    """A quarter of the way to an unfished stock."""
    return ends[0] + (1 - ends[0]) / 4, ends[1] + (1 - ends[1]) / 4
