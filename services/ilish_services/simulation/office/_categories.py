"""The few names under which the office counts catches. Each species falls under exactly one."""

from collections.abc import Sequence

from ilish_services.simulation._species import EELS, HILSA, Species, groups

BOMBAY_DUCK = "Harpadon nehereus"
OTHER_FINFISH = "Other finfish"
_FINFISH = "Finfish"
_NAMED_SPECIES = (HILSA, BOMBAY_DUCK)
_NAMED_GROUPS = ("Shrimp", "Pomfret", "Croakers", EELS)


def categories(species: Sequence[Species]) -> dict[str, str]:
    """Each species' name in the statistics, and on a trip that was not sorted."""
    members = groups(species)
    named = {member: name for name in _NAMED_GROUPS for member in members.get(name, ())}
    named |= {name: name for name in _NAMED_SPECIES}
    return {one.stock: named.get(one.stock, OTHER_FINFISH) for one in species}


def species_of_groups(species: Sequence[Species]) -> dict[str, list[str]]:
    others = [name for name, category in categories(species).items() if category == OTHER_FINFISH]
    return groups(species) | ({OTHER_FINFISH: others} if others else {})


def nested_groups(species: Sequence[Species]) -> dict[str, list[str]]:
    """Finfish is made of categories, so that it is the sum of their rows and needs none of its own."""
    members, category = species_of_groups(species), categories(species)
    if _FINFISH in members:
        members[_FINFISH] = list(dict.fromkeys(category[name] for name in members[_FINFISH]))
    return members
