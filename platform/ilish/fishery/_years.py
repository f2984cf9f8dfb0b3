"""Years in a sentence."""

from collections.abc import Iterable
from itertools import groupby

from ilish._errors import shortlist


def year_spans(years: Iterable[int]) -> str:
    """Such as '1990, 1994-1997'."""
    spans = []
    for _, pairs in groupby(enumerate(sorted(set(years))), lambda pair: pair[1] - pair[0]):
        first, *rest = (year for _, year in pairs)
        spans.append(f"{first}-{rest[-1]}" if rest else str(first))
    return shortlist(spans, most=20)
