"""Completes a stock's life history with the method's defaults, and records where each value came from."""

from dataclasses import dataclass

from ilish import Check, IlishError, LifeHistory, Row
from ilish.biology import formulas
from ilish_plugins.blicc._settings import BliccSettings


@dataclass(frozen=True)
class Biology:
    """The values that centre the priors, and the fixed weight and maturity curves."""

    linf_cm: float
    linf_sd_cm: float
    m_k: float
    l50_cm: float
    l95_cm: float
    lw_a: float
    lw_b: float
    provenance: list[Row]


def complete(given: LifeHistory, largest_cm: float, settings: BliccSettings) -> tuple[Biology, list[Check]]:
    """Fill the gaps in `given`. `largest_cm` is the largest plausible fish measured."""
    if contradictions := given.contradictions("linf_cm", "l50_cm"):
        raise IlishError(" ".join(contradictions))
    provenance: list[Row] = []

    def choose(name: str, fallback: float, rule: str) -> float:
        value: float | None = getattr(given, name)
        provenance.append(
            {"parameter": name, "value": value or fallback, "origin": "given" if value else rule}
        )
        return value or fallback

    linf_cm = choose("linf_cm", formulas.linf_from_largest_cm(largest_cm), "largest fish / 0.95")
    l50_cm = choose("l50_cm", formulas.l50_from_linf_cm(linf_cm), "0.66 Linf")
    if l50_cm >= linf_cm:
        raise IlishError(
            f"l50_cm = {l50_cm:g} is not below the Linf of {linf_cm:.3g} cm taken from the largest fish. "
            "Load linf_cm for this stock, and sample the adults."
        )
    l95_cm = choose("l95_cm", formulas.l95_from_l50_cm(l50_cm, linf_cm), "L50 + 0.05 (Linf - L50)")
    if l95_cm <= l50_cm:
        raise IlishError(
            f"l95_cm = {l95_cm:g} is not above the default L50 of {l50_cm:.3g} cm. Load l50_cm too."
        )
    lw_a, lw_b = (
        choose("lw_a", 0.001, "default: yield is on a relative scale"),
        choose("lw_b", 3.0, "default"),
    )
    if given.m and given.growth_k:
        m_k = choose("m_k", given.m / given.growth_k, "m / growth_k")
    else:
        m_k = choose("m_k", formulas.m_k_from_maturity(linf_cm, l50_cm, lw_b), "b (Linf - L50) / L50")
    linf_sd_cm = settings.linf_sd_cm or linf_cm * (0.1 if given.linf_cm else 0.15)
    biology = Biology(linf_cm, linf_sd_cm, m_k, l50_cm, l95_cm, lw_a, lw_b, provenance)
    return biology, [*_assumption_checks(given, biology), _size_range_check(biology, largest_cm)]


def _assumption_checks(given: LifeHistory, biology: Biology) -> list[Check]:
    checks = []
    if not given.linf_cm:
        message = (
            f"Linf was taken from the largest fish ({biology.linf_cm:.3g} cm). Heavy fishing removes the "
            "largest fish, so this can make a depleted stock look healthy. Load linf_cm."
        )
        checks.append(Check(name="linf_source", verdict="warn", message=message, lowers_grade=True))
    guessed = {"l50_cm": given.l50_cm, "m_k": given.m_k or (given.m and given.growth_k)}
    if names := [name for name, value in guessed.items() if not value]:
        message = f"A rule of thumb stands in for {' and '.join(names)}. Load values for this stock."
        checks.append(Check(name="life_history", verdict="warn", message=message))
    if given.max_age and given.max_age < 1:
        message = "The fish live under a year, so their lengths follow single cohorts and not a steady state."
        checks.append(Check(name="short_life", verdict="warn", message=message, lowers_grade=True))
    return checks


def _size_range_check(biology: Biology, largest_cm: float) -> Check:
    sizes = (
        f"The largest fish is {largest_cm:g} cm, "
        f"against L50 {biology.l50_cm:.3g} and Linf {biology.linf_cm:.3g} cm."
    )
    if largest_cm < biology.l50_cm:
        # A steady state with no spawners cannot exist, so the sample has missed them.
        advice = "With no adults the sample says nothing of spawning. Sample where they live, or check Linf."
        return Check(name="size_range", verdict="fail", message=f"{sizes} {advice}")
    if largest_cm > 1.3 * biology.linf_cm:
        return Check(name="size_range", verdict="warn", message=f"{sizes} Check Linf and the length type.")
    return Check(name="size_range", verdict="pass", message=sizes)
