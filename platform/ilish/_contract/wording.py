"""How figures are written for people."""

from typing import Any

SIMULATED = "SIMULATED DATA: these results say nothing about any real stock."


def number(value: Any) -> str:
    """Three significant figures, or whole numbers from 1,000. Text and years pass through."""
    if isinstance(value, float):
        return f"{value:,.0f}" if abs(value) >= 999.5 else f"{value:.3g}"
    return "" if value is None else str(value)


def percent(probability: float) -> str:
    """A probability in words that never claim certainty."""
    if probability < 0.01:
        return "under 1%"
    return "over 99%" if probability > 0.99 else f"{probability:.0%}"
