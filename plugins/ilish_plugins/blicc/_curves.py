"""The curves that make up each gear's selectivity: its own, those of a mixture, and those that it shares."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from ilish import IlishError, suggest
from ilish_plugins.blicc._settings import Curve, GearSettings


@dataclass(frozen=True)
class Term:
    """One curve in a gear's selectivity. Terms of one `name` share their parameters."""

    name: str
    curve: Curve
    centre_cm: float | None = None  # the prior median, if it is stated
    above: str | None = None  # the curve whose centre this one may not fall below
    weight_name: str | None = None  # the first term has none: its weight is 1
    weight: float = 1.0  # the prior median


def terms_of(own: Mapping[str, GearSettings], curves: Mapping[str, Curve]) -> dict[str, tuple[Term, ...]]:
    """Each gear's terms. `curves` has the kind of its first, where that is its own."""
    for gear, settings in own.items():
        for other in (settings.same_as, *(part.same_as for part in settings.mixture)):
            if other is not None:
                _require_lender(gear, other, own)
    owned = {gear: _own_curves(gear, settings, curves[gear]) for gear, settings in own.items()}

    def terms(gear: str) -> list[Term]:
        settings = own[gear]
        found = terms(settings.same_as) if settings.same_as else [owned[gear][gear]]
        for number, part in enumerate(settings.mixture, 2):
            name = f"{gear} #{number}"
            curve = owned[part.same_as][part.same_as] if part.same_as else owned[gear][name]
            if any(term.name == curve.name for term in found):
                raise IlishError(
                    f"The selectivity of '{gear}' has the curve of '{curve.name}' twice. Remove one."
                )
            found.append(replace(curve, weight_name=name, weight=part.weight))
        return found

    return {gear: tuple(terms(gear)) for gear in own}


def _own_curves(gear: str, settings: GearSettings, first: Curve) -> dict[str, Term]:
    """Each lies above the one with the next lower stated centre. In any order their labels would swap."""
    curves = [] if settings.same_as else [Term(gear, first, settings.centre_cm)]
    curves += [
        Term(f"{gear} #{number}", part.selectivity or "normal", part.centre_cm)
        for number, part in enumerate(settings.mixture, 2)
        if not part.same_as
    ]
    curves.sort(key=lambda term: term.centre_cm or 0.0)
    below = [None, *(term.name for term in curves)]
    return {term.name: replace(term, above=lower) for term, lower in zip(curves, below, strict=False)}


def _require_lender(gear: str, other: str, own: Mapping[str, GearSettings]) -> None:
    asked = f"'{gear}' is to share the selectivity of '{other}'"
    if other == gear:
        raise IlishError(f"{asked}, which is itself. Name another gear in same_as.")
    if other not in own:
        raise IlishError(f"{asked}, which is not among the gears fitted. {suggest(other, set(own) - {gear})}")
    if lender := own[other].same_as:
        raise IlishError(f"{asked}, which takes its own from '{lender}'. Name a gear that has no same_as.")


def stored_gears(model: Mapping[str, Any]) -> list[tuple[str, str, tuple[Term, ...], float]]:
    """Each gear's name, fleet, terms and catch share, from a result's `model`. An older one has no terms."""
    found = []
    for name, curve, share in model["gears"]:
        terms = [Term(**term) for term in model["terms"][name]] if "terms" in model else [Term(name, curve)]
        found.append((name, model.get("fleets", {}).get(name, name), tuple(terms), share))
    return found
