"""Life histories that are possible, but more likely a slip of a unit or a column."""

from collections.abc import Iterator

from ilish import LifeHistory

# Wide enough for a shrimp and for a rockfish.
_RANGES = {
    "linf_cm": (1, 700, "Is it in cm?"),
    "growth_k": (0.015, 8, "Is it per year?"),
    "m": (0.01, 12, "Is it per year?"),
    "m_k": (0.1, 10, "Is it M divided by K?"),
    "lw_b": (1.8, 4, "Are a and b swapped?"),
    "max_age": (0.2, 250, "Is it in years?"),
    "t0": (-12, 4, "Is it in years?"),
    **dict.fromkeys(
        ("linf_cm_cv", "growth_k_cv", "m_cv", "m_k_cv", "l50_cm_cv"), (0, 2, "Is it in percent?")
    ),
}
_CONDITION = (1e-4, 1.0)  # grams for each cm³ of length


def doubts(life: LifeHistory) -> Iterator[str]:
    for name, (low, high, question) in _RANGES.items():
        if (value := getattr(life, name)) is not None and not low <= value <= high:
            yield f"{name} = {value:g} is outside the usual {low:g} to {high:g}. {question}"
    linf, k, m = life.linf_cm, life.growth_k, life.m
    if linf and life.l95_cm and life.l95_cm >= linf:
        yield (
            f"l95_cm = {life.l95_cm:g} is not below linf_cm = {linf:g}, so many fish would never "
            "mature. Check both."
        )
    if linf and life.l50_cm and life.l50_cm < 0.12 * linf:
        yield f"l50_cm = {life.l50_cm:g} is tiny beside linf_cm = {linf:g}. Are both in cm?"
    if m and k and not 0.1 <= m / k <= 10:
        yield f"m = {m:g} and growth_k = {k:g} make M/K {m / k:.3g}. Are both per year?"
    elif m and k and life.m_k and not 0.8 <= life.m_k * k / m <= 1.25:
        yield f"m_k = {life.m_k:g} is not m / growth_k = {m / k:.3g}. Check the three."
    if m and life.max_age and not 0.5 <= m * life.max_age <= 25:
        yield f"m = {m:g} does not go with max_age = {life.max_age:g}. Are they per year and in years?"
    if life.lw_a and life.lw_b and life.lw_b <= 4:
        length_cm = min(linf or 30, 1000)
        if not _CONDITION[0] <= life.lw_a * length_cm ** (life.lw_b - 3) <= _CONDITION[1]:
            grams = life.lw_a * length_cm**life.lw_b
            yield (
                f"lw_a = {life.lw_a:g} makes a fish of {length_cm:g} cm weigh {grams:.3g} g. Is it for "
                "grams and cm?"
            )
