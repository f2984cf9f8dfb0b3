"""Which reviews can change what a stock is told."""

from typing import Literal

from ilish._contract.method import ReviewAdds
from ilish._judging.status import StockStatus

Review = Literal["done", "waiting", "skipped", "crashed"]


def can_matter(status: StockStatus, method: str, adds: ReviewAdds) -> bool:
    """A fit with no weight moves nothing. A doubt only takes `high` from a grade that its fit leads."""
    answers = status.answers.values()
    if adds != "doubts":
        return any(method in found["methods"] for found in answers)
    leads = [(status.method, status.grade), *((found["methods"][0], found["grade"]) for found in answers)]
    return (method, "high") in leads
