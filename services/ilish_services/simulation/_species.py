"""The named species and their groups. The list is model-written and unreviewed."""

import csv
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from importlib.resources import files

HILSA = "Tenualosa ilisha"
EELS = "Eels"


@dataclass(frozen=True)
class Species:
    """`size_cm` is a rough length of a large adult, and only a starting point for the simulated Linf."""

    stock: str
    english_name: str
    family: str
    local_name: str | None
    size_cm: float
    life_style: str

    @property
    def landed_as(self) -> str:
        return EELS if self.life_style == "eel" else self.stock


_GROUPS: Mapping[str, Callable[[Species], bool]] = {
    # The eels have no catch of their own to add to a sum.
    "Finfish": lambda species: species.life_style not in ("shrimp", "eel") and species.stock != HILSA,
    "Shrimp": lambda species: species.life_style == "shrimp",
    "Pomfret": lambda species: species.english_name.endswith("pomfret"),
    "Croakers": lambda species: species.family == "Sciaenidae",
    EELS: lambda species: species.landed_as == EELS,
}


def read_species() -> list[Species]:
    text = files(__package__).joinpath("species.csv").read_text(encoding="utf-8")
    return [
        Species(
            row["stock"],
            row["english_name"],
            row["family"],
            row["local_name"] or None,
            float(row["size_cm"]),
            row["life_style"],
        )
        for row in csv.DictReader(text.splitlines())
    ]


def groups(species: Sequence[Species]) -> dict[str, list[str]]:
    """The members of each group that has any among these species."""
    members = {name: [one.stock for one in species if belongs(one)] for name, belongs in _GROUPS.items()}
    return {name: stocks for name, stocks in members.items() if stocks}
