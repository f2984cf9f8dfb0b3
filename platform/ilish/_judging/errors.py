"""How far each method has missed known answers, and how often each grade has been right."""

import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache
from importlib.resources import files
from typing import NamedTuple

_STAND_INS = {"seasonal": "jabba"}  # the same model in shorter steps, for which no assessed stock has data


class Error(NamedTuple):
    """estimate = bias + slope * truth + noise, on the question's scale. `sd` adds to the fit's own.

    The estimate is regressed on the truth, and not the reverse, so none of these carries the share of
    healthy stocks among those that they were measured on.
    """

    bias: float
    slope: float
    sd: float


class Tally(NamedTuple):
    right: int
    of: int


class Record(NamedTuple):
    real: Tally
    simulated: Tally


@dataclass(frozen=True)
class ErrorModel:
    errors: Mapping[str, Mapping[str, Error]]  # by question and method
    spread: Mapping[str, float]  # by question: the sd of the neutral prior
    correlation: float  # between the errors of two methods that share data
    record: Mapping[str, Record] = field(default_factory=dict)  # by grade
    width: float = 1.0  # of the answers' actual errors, over what the rest implies

    def of(self, question: str, method: str) -> Error | None:
        errors = self.errors.get(question, {})
        return errors.get(method) or errors.get(_STAND_INS.get(method, ""))


@cache
def measured() -> ErrorModel:
    found = tomllib.loads((files(__package__) / "errors.toml").read_text(encoding="utf-8"))
    return ErrorModel(
        {
            question: {method: Error(**numbers) for method, numbers in own.items()}
            for question, own in found["errors"].items()
        },
        found["spread"],
        found["correlation"],
        {
            grade: Record(Tally(*own["real"]), Tally(*own["simulated"]))
            for grade, own in found["record"].items()
        },
        found["width"],
    )
