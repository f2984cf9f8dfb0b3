"""What one gear's effort does to all the stocks that it takes."""

from collections.abc import Sequence
from statistics import median

from ilish import Row
from ilish_services.views._rows import Responses


def gears_with_levers(responses: Sequence[Responses]) -> list[str]:
    return sorted({step["gear"] for stock in responses for step in stock["steps"] if step["gear"]})


def gear_outlook(responses: Sequence[Responses], gear: str) -> dict[float, Row]:
    """For each multiple of the gear's effort: its stocks, how many are below the limit, and their yield.

    Yield is weighted by recent catch over the stocks that have one. With none, it is the median stock's.
    """
    ladders: dict[float, list[Row]] = {}
    for stock in responses:
        for step in stock["steps"]:
            if step["gear"] == gear:
                ladders.setdefault(step["effort"], []).append(
                    {"stock": stock["stock"], "catch_t": stock["catch_t"], **step}
                )
    whole = max(map(len, ladders.values()), default=0)  # a step that some stocks lack would not compare
    return {effort: _totals(stocks) for effort, stocks in sorted(ladders.items()) if len(stocks) == whole}


def _totals(stocks: list[Row]) -> Row:
    known = [stock for stock in stocks if stock["relative_yield"] is not None]
    weighed = [stock for stock in known if stock["catch_t"]]
    if weighed:
        gained = sum(stock["catch_t"] * stock["relative_yield"] for stock in weighed)
        relative_yield = gained / sum(stock["catch_t"] for stock in weighed)
    else:
        relative_yield = median(stock["relative_yield"] for stock in known) if known else None
    return {
        "stocks": stocks,
        "below_limit": sum(stock["status"] == "below_limit" for stock in stocks),
        "expected_below_limit": sum(stock["p_below_limit"] for stock in stocks),
        "relative_yield": relative_yield,
        "weighed": len(weighed),
    }
