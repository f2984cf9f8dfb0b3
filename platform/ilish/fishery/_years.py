"""Years and numbers in a sentence."""

from collections.abc import Iterable
from itertools import groupby

from ilish._contract.errors import shortlist


def year_spans(years: Iterable[int]) -> str:
    """Such as '1990, 1994-1997'."""
    spans = []
    for _, pairs in groupby(enumerate(sorted(set(years))), lambda pair: pair[1] - pair[0]):
        first, *rest = (year for _, year in pairs)
        spans.append(f"{first}-{rest[-1]}" if rest else str(first))
    return shortlist(spans, most=20)


def figure(value: float) -> str:
    """Three significant figures, with no exponent on a large number."""
    return f"{float(f'{value:.3g}'):,.12g}"
