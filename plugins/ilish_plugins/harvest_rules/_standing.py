"""The stock's answers, judged from the fits as the platform judges them."""

from collections.abc import Mapping

from ilish import Assessment, Evidence, StockData, StockStatus, judge

# Each one's evidence and preference, which its result does not carry.
ASSESSORS: Mapping[str, tuple[Evidence, int]] = {
    "integrated": ("catch_and_length", 0),
    "blicc": ("length", 1),
    "lbspr": ("length", 0),
    "jabba": ("catch_and_index", 0),
    "seasonal": ("catch_and_index", 0),
    "bsm": ("catch_and_index", -1),
    "cmsy": ("catch_only", 0),
    "dbsra": ("catch_only", 0),
}


def assessments_of(data: StockData) -> list[Assessment]:
    return [
        Assessment(name, evidence, "fitted", result=data.upstream[name], preference=preference)
        for name, (evidence, preference) in ASSESSORS.items()
        if name in data.upstream
    ]


def status_of_stock(data: StockData) -> StockStatus:
    return judge(data.stock, assessments_of(data))
