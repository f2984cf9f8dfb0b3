"""Which answer gives a stock its status, and which fits stand behind an answer."""

from collections.abc import Mapping

from ilish._judging.answers import Answer
from ilish._judging.status import Assessment, StockStatus, _caution


def deciding(answers: Mapping[str, Answer]) -> str:
    """The question whose answer is the status."""
    return min(answers, key=lambda question: _caution(answers[question]))


def heeded(status: StockStatus, item: Assessment) -> list[str]:
    """The questions on which a fit may give advice, a trend or a what-if.

    A fit with no weight counts only if it is more than a prior, and as recent as the answer.
    """
    if item.method not in status.ranking:
        return []
    return [
        finding.indicator
        for finding in item._findings
        if (found := status.answers.get(finding.indicator))
        and (
            item.method in found["methods"]
            or (item.evidence != "catch_only" and finding.last_year >= found["last_year"])
        )
    ]
