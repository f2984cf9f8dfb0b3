"""The 95% limits that CMSY reports."""

from ilish import Quantity
from ilish_plugins._froese.settings import Range


def limits(quantity: Quantity) -> Range:
    assert quantity.q025 is not None
    assert quantity.q975 is not None
    return quantity.q025, quantity.q975
